"""Where species stand in a picture. These modules compute positions, and draw nothing."""
