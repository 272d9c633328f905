"""Survey shares corrected for nonresponse that depends on the answer."""
