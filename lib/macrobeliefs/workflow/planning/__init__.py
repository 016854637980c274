"""Config, studies and data, all read and checked before the first job."""
