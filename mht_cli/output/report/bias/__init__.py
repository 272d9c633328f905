"""The page for a whole questionnaire: a nonresponse bias analysis. Its prose is in templates/bias."""
