"""Total signal and false discovery rate among the scores beyond a threshold: the paper's section 2.6."""
