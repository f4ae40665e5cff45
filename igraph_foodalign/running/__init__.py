"""Many pairs: batches on threads, joblib or an executor."""
