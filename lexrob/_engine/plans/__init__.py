"""Several facilities: branch and bound over the plans that open so many candidates."""
