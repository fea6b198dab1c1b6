"""What the user asked: values, formulas, distributions and samples, checked and laid out on a grid."""
