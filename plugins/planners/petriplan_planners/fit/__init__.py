"""The cheapest plan whose every period has a schedule within period_length."""
