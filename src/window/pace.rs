//! How fast the GPU has proved to be, and when that is worth measuring again. Measuring means waiting for it.

use std::time::{Duration, Instant};

use crate::app::SMALL_MESH;
use crate::gpu::FrameBudget;

/// The longest that a frame, or one submission of it, should take.
pub const FRAME_TIME: Duration = Duration::from_millis(40);
/// Less than this is mostly the fixed cost of a frame, and says nothing about the triangles.
pub const LEAST_WORK: usize = 50_000;
const KEPT_TIMINGS: usize = 3;
const FIRST_PROBE_PAUSE: Duration = Duration::from_secs(2);

pub struct Pace {
    /// In seconds for a triangle, newest first.
    timings: Vec<f64>,
    is_in_doubt: bool,
    last_timed: Instant,
    probe_pause: Duration,
}

fn work_in_a_frame(seconds_per_triangle: f64) -> usize {
    ((FRAME_TIME.as_secs_f64() / seconds_per_triangle) as usize).max(LEAST_WORK)
}

impl Pace {
    pub fn new() -> Self {
        Self {
            timings: Vec::new(),
            is_in_doubt: true,
            last_timed: Instant::now(),
            probe_pause: FIRST_PROBE_PAUSE,
        }
    }

    /// What fits in a frame by the best recent timing, because a stall only ever adds time.
    pub fn most_work(&self) -> usize {
        self.timings
            .iter()
            .copied()
            .reduce(f64::min)
            .map_or(SMALL_MESH, work_in_a_frame)
    }

    /// The same by the worst.
    pub fn safe_work(&self) -> usize {
        self.timings
            .iter()
            .copied()
            .reduce(f64::max)
            .map_or(SMALL_MESH, work_in_a_frame)
    }

    /// How much of a large mesh to draw at once. Even a whole frame may have too much to upload.
    pub fn budget(&self, is_whole_frame: bool) -> FrameBudget {
        let cpu_time = FRAME_TIME / 2;
        if is_whole_frame {
            return FrameBudget {
                cpu_time,
                ..FrameBudget::ALL
            };
        }
        FrameBudget {
            work: (self.safe_work() / 2).max(LEAST_WORK),
            cpu_time,
            work_with_resolve: LEAST_WORK,
        }
    }

    /// There are too many timings for one stall to explain them.
    pub fn is_known(&self) -> bool {
        self.timings.len() > 1
    }

    pub fn is_in_doubt(&self) -> bool {
        self.is_in_doubt
    }

    pub fn record(&mut self, work: usize, time: Duration) {
        self.timings.insert(0, time.as_secs_f64() / work as f64);
        self.timings.truncate(KEPT_TIMINGS);
        self.is_in_doubt = time > FRAME_TIME;
        self.last_timed = Instant::now();
    }

    /// The time from a frame's start until it was presented, which grows when the GPU falls behind.
    pub fn note_frame(&mut self, time: Duration) {
        self.is_in_doubt |= time > FRAME_TIME;
    }

    /// A view that keeps moving draws no full detail, so it must try some to learn that a slow spell is over.
    pub fn take_probe(&mut self, now: Instant) -> bool {
        let is_due = now.duration_since(self.last_timed) >= self.probe_pause;
        if is_due {
            self.last_timed = now;
            self.probe_pause = (2 * self.probe_pause).min(15 * FIRST_PROBE_PAUSE);
        }
        is_due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MODEL: usize = 1_000_000;
    const QUICK: Duration = Duration::from_millis(6);
    const STALL: Duration = Duration::from_millis(100);

    #[test]
    fn a_stall_is_measured_again_and_simplifies_nothing() {
        let mut pace = Pace::new();
        pace.record(MODEL, QUICK);
        pace.note_frame(QUICK);
        assert!(!pace.is_in_doubt());
        pace.note_frame(STALL);
        assert!(pace.is_in_doubt());
        pace.record(MODEL, STALL);
        assert!(pace.most_work() > MODEL && pace.is_in_doubt());
        pace.record(MODEL, QUICK);
        assert!(!pace.is_in_doubt());
    }

    #[test]
    fn one_quick_probe_ends_a_slow_spell_and_probes_grow_rarer() {
        let mut pace = Pace::new();
        (0..3).for_each(|_| pace.record(MODEL, STALL));
        assert!(pace.most_work() < MODEL);
        let start = Instant::now();
        let probed: Vec<u64> = (0..20)
            .filter(|&second| pace.take_probe(start + Duration::from_secs(second)))
            .collect();
        assert_eq!(probed, [2, 6, 14]);
        pace.record(MODEL, QUICK);
        assert!(pace.most_work() > MODEL && pace.safe_work() < MODEL);
    }
}
