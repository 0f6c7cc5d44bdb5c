//! Particle swarms in a ring, each of which takes in its neighbour's best particles now and then.

use crate::random::Random;

const SWARMS: usize = 10;
const PARTICLES: usize = 12;
const MIGRANTS: usize = 5;
const MIGRATION_EVERY: usize = 10;
/// Clerc's constriction values.
const INERTIA: f64 = 0.729;
const PULL: f64 = 1.494;

pub struct Search<'a> {
    /// The particles start at rest, in a ball of `radius` about this point.
    pub centre: &'a [f64],
    pub radius: f64,
    /// The search ends at this fitness.
    pub enough: f64,
    pub most_iterations: usize,
}

#[derive(Clone)]
struct Particle {
    position: Vec<f64>,
    velocity: Vec<f64>,
    best: Vec<f64>,
    best_fitness: f64,
}

impl Search<'_> {
    /// The fittest point found, and the best fitness before each iteration and after the last.
    pub fn maximise(&self, fitness: &dyn Fn(&[f64]) -> f64, random: &mut Random) -> (Vec<f64>, Vec<f64>) {
        let mut swarms: Vec<Vec<Particle>> =
            (0..SWARMS).map(|_| (0..PARTICLES).map(|_| self.particle(fitness, random)).collect()).collect();
        let mut history = Vec::new();
        loop {
            swarms.iter_mut().for_each(|swarm| swarm.sort_by(|a, b| b.best_fitness.total_cmp(&a.best_fitness)));
            let fitter = |a: usize, b: usize| if swarms[b][0].best_fitness > swarms[a][0].best_fitness { b } else { a };
            let leader = &swarms[(0..SWARMS).fold(0, fitter)][0];
            history.push(leader.best_fitness);
            if leader.best_fitness >= self.enough || history.len() > self.most_iterations {
                return (leader.best.clone(), history);
            }
            let guides: Vec<Vec<f64>> = swarms.iter().map(|swarm| swarm[0].best.clone()).collect();
            if history.len() % MIGRATION_EVERY == 0 {
                for index in 0..SWARMS {
                    let migrants = swarms[(index + 1) % SWARMS][..MIGRANTS].to_vec();
                    swarms[index].splice(PARTICLES - MIGRANTS.., migrants);
                }
            }
            for (swarm, guide) in swarms.iter_mut().zip(&guides) {
                swarm.iter_mut().for_each(|particle| particle.fly(guide, fitness, random));
            }
        }
    }

    fn particle(&self, fitness: &dyn Fn(&[f64]) -> f64, random: &mut Random) -> Particle {
        let size = self.centre.len();
        let direction = random.normals(size);
        let length = direction.iter().map(|part| part * part).sum::<f64>().sqrt();
        let reach = self.radius * random.uniform().powf(1.0 / size as f64) / length;
        let position: Vec<f64> =
            self.centre.iter().zip(direction).map(|(centre, part)| centre + reach * part).collect();
        Particle { best_fitness: fitness(&position), best: position.clone(), position, velocity: vec![0.0; size] }
    }
}

impl Particle {
    fn fly(&mut self, guide: &[f64], fitness: &dyn Fn(&[f64]) -> f64, random: &mut Random) {
        // A copy stays in a register.
        let mut near = random.clone();
        for (((x, v), best), guide) in self.position.iter_mut().zip(&mut self.velocity).zip(&self.best).zip(guide) {
            let [to_best, to_guide] = near.coarse_pair();
            *v = INERTIA * *v + PULL * (to_best * (best - *x) + to_guide * (guide - *x));
            *x += *v;
        }
        *random = near;
        let reached = fitness(&self.position);
        if reached > self.best_fitness {
            self.best_fitness = reached;
            self.best.clone_from(&self.position);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_never_falls_and_a_seed_repeats() {
        let search = Search { centre: &[0.0; 5], radius: 1.0, enough: -1e-6, most_iterations: 500 };
        let run = || search.maximise(&|x| -x.iter().map(|x| (x - 2.0).powi(2)).sum::<f64>(), &mut Random::new(3));
        let (best, history) = run();
        assert!(best.iter().all(|x| (x - 2.0).abs() < 1e-3) && history.is_sorted());
        assert_eq!(run(), (best, history));
    }
}
