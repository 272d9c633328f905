"""A nonresponse bias analysis: outcome rates, respondents against the list, and what that does to the estimates."""
