"""What any model offers, and the properties of one phase that follow from it. No equation of state is here."""
