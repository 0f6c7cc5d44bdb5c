//! Limited-memory BFGS with a backtracking line search (Nocedal and Wright, *Numerical Optimization*, section 7.2).

use super::add_scaled;
use crate::linalg::symmetric::dot;
use std::collections::VecDeque;

const MEMORY: usize = 10;

/// Gives the cost at a point, and writes its gradient.
pub type Cost<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]) -> f64;

struct Step {
    moved: Vec<f64>,
    gradient_change: Vec<f64>,
    curvature: f64,
}

/// Moves `point` downhill, until two steps running each gain less than `tolerance`. `first_rate` times the gradient is
/// the first step tried.
pub fn minimise(cost: Cost, point: &mut Vec<f64>, first_rate: f64, tolerance: f64, most_steps: usize) {
    let (mut gradient, mut next_gradient) = (vec![0.0; point.len()], vec![0.0; point.len()]);
    let mut value = cost(point, &mut gradient);
    let mut history = VecDeque::new();
    let mut small_gains = 0;
    for _ in 0..most_steps {
        let uphill = newton_step(&history, &gradient, first_rate);
        let slope = dot(&uphill, &gradient);
        let mut share = 1.0;
        let (next, next_value) = loop {
            if !(share * slope > 1e-3 * tolerance && share > 1e-12) {
                return;
            }
            let mut next = point.clone();
            add_scaled(&mut next, -share, &uphill);
            let next_value = cost(&next, &mut next_gradient);
            if next_value <= value - 1e-4 * share * slope {
                break (next, next_value);
            }
            share *= 0.3;
        };
        let change = |to: &[f64], from: &[f64]| to.iter().zip(from).map(|(to, from)| to - from).collect::<Vec<f64>>();
        let moved = change(&next, point);
        let gradient_change = change(&next_gradient, &gradient);
        let curvature = dot(&moved, &gradient_change);
        if curvature > 0.0 {
            if history.len() == MEMORY {
                history.pop_front();
            }
            history.push_back(Step { moved, gradient_change, curvature });
        } else {
            // The cost is not convex here, so what was learnt of its shape no longer holds.
            history.clear();
        }
        small_gains = if value - next_value < tolerance { small_gains + 1 } else { 0 };
        (*point, value) = (next, next_value);
        std::mem::swap(&mut gradient, &mut next_gradient);
        if small_gains == 2 {
            return;
        }
    }
}

/// The gradient times the estimate of the inverse Hessian.
fn newton_step(history: &VecDeque<Step>, gradient: &[f64], first_rate: f64) -> Vec<f64> {
    let mut direction = gradient.to_vec();
    let mut shares = [0.0; MEMORY];
    for (n, step) in history.iter().enumerate().rev() {
        shares[n] = dot(&step.moved, &direction) / step.curvature;
        add_scaled(&mut direction, -shares[n], &step.gradient_change);
    }
    let rate =
        history.back().map_or(first_rate, |last| last.curvature / dot(&last.gradient_change, &last.gradient_change));
    direction.iter_mut().for_each(|part| *part *= rate);
    for (step, share) in history.iter().zip(shares) {
        let excess = dot(&step.gradient_change, &direction) / step.curvature;
        add_scaled(&mut direction, share - excess, &step.moved);
    }
    direction
}
