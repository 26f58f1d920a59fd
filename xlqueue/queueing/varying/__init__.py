"""Average the steady state over a load that varies, through forecast error or carry-over."""
