//! Draws spline surfaces on wgpu, tessellated anew in every frame.
