"""Neural networks. They are trained with JAX and run with numpy, so only training waits for JAX to start."""
