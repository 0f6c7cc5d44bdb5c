//! Lloyd's K-means, started by K-means++ (Arthur and Vassilvitskii, 2007).

use crate::random::Random;

const MOST_ROUNDS: usize = 50;

/// At most `count` centres, from the restart that leaves the least inertia.
pub fn centres(points: &[Vec<f64>], count: usize, restarts: usize, random: &mut Random) -> Vec<Vec<f64>> {
    if points.is_empty() {
        return Vec::new();
    }
    let attempts = (0..restarts.max(1)).map(|_| settled(points, first_centres(points, count, random)));
    attempts.min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0).unwrap_or_default()
}

/// The nearest centre and the squared distance to it.
pub fn nearest(point: &[f64], centres: &[Vec<f64>]) -> (usize, f64) {
    let distances = centres.iter().map(|centre| centre.iter().zip(point).map(|(a, b)| (a - b) * (a - b)).sum::<f64>());
    distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

fn first_centres(points: &[Vec<f64>], count: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let mut centres = vec![points[random.below(points.len())].clone()];
    while centres.len() < count {
        let weights: Vec<f64> = points.iter().map(|point| nearest(point, &centres).1).collect();
        let mut left = random.uniform() * weights.iter().sum::<f64>();
        let drawn = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        let Some(drawn) = drawn else { break };
        centres.push(points[drawn].clone());
    }
    centres
}

fn settled(points: &[Vec<f64>], mut centres: Vec<Vec<f64>>) -> (Vec<Vec<f64>>, f64) {
    let mut labels = Vec::new();
    let mut inertia = 0.0;
    for _ in 0..MOST_ROUNDS {
        let (next, distances): (Vec<usize>, Vec<f64>) = points.iter().map(|point| nearest(point, &centres)).unzip();
        inertia = distances.iter().sum();
        if next == labels {
            break;
        }
        labels = next;
        let mut sizes = vec![0.0; centres.len()];
        for (point, &label) in points.iter().zip(&labels) {
            sizes[label] += 1.0;
            let share = 1.0 / sizes[label];
            centres[label].iter_mut().zip(point).for_each(|(mean, value)| *mean += (value - *mean) * share);
        }
    }
    (centres, inertia)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separate_clouds_are_told_apart() {
        let mut random = Random::new(1);
        let points: Vec<_> =
            (0..90).map(|n| vec![20.0 * f64::from(n % 3) + random.normal(), random.normal()]).collect();
        let centres = centres(&points, 3, 10, &mut random);
        let labels: Vec<usize> = points.iter().map(|point| nearest(point, &centres).0).collect();
        assert!((0..90).all(|n| labels[n] == labels[n % 3]));
        assert!(labels[0] != labels[1] && labels[1] != labels[2] && labels[0] != labels[2]);
    }
}
