"""From the sections of a Case to the kernel's meshes and models, with faults put at their places."""
