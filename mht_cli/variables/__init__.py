"""What a file says about a column beside its values, which readers find and writers keep."""
