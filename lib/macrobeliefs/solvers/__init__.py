"""From a structural form to its law of motion under rational expectations."""
