"""From graphs and options to a solved pair: method → prepare → solve."""
