//! Layers for running networks whose weights were fitted elsewhere.

pub mod convolution;
pub mod elementwise;
pub mod perceptron;
