"""What every reading of a survey shares: who was sampled, who responded, and with what effort."""
