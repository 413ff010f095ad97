"""What the lessons use besides the library: parameters, sliders and exercises, and running the notebooks."""
