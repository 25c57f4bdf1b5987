"""Pictures for people to look at. Nothing reads them back."""
