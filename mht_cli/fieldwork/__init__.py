"""Cases from logs, outcome rates, and respondents against the list."""
