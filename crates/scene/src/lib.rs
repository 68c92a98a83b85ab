//! Scenes of spline surfaces: objects, instances, materials, lights and cameras.
