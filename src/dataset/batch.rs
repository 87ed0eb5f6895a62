//! Working through many models on all cores, within bounded memory.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, mpsc};

use crate::formats::Format;
use crate::formats::syntax::gzip;
use crate::{Error, Result};

/// Models are opened side by side until their files add up to this. A larger one is opened alone.
const MOST_BYTES_AT_ONCE: u64 = 256 << 20;
/// About how much a compressed model grows.
const EXPANSION: u64 = 8;
/// Results wait for those before them, so the work must not run far ahead of a slow model.
const MOST_WAITING: usize = 1024;

/// What a model is likely to take, unpacked.
pub fn weight_of(model: &Path) -> u64 {
    let bytes = model.metadata().map_or(0, |metadata| metadata.len());
    let is_compressed =
        gzip::is_named_gz(model) || Format::of_path(model).is_some_and(|format| format.spec().is_compressed);
    if is_compressed {
        bytes.saturating_mul(EXPANSION)
    } else {
        bytes
    }
}

/// The error as a line that names the model, for those that do not by themselves.
pub fn with_model_named(model: &Path, error: &Error) -> String {
    let name = model.display().to_string();
    let text = error.to_string();
    if text.contains(&name) {
        text
    } else {
        format!("{name}: {text}")
    }
}

/// Reports each result in the models' order, on the calling thread. After a break, no more work is begun.
pub fn for_each_model<T: Send>(
    models: &[PathBuf],
    work: impl Fn(&Path) -> Result<T> + Sync,
    mut report: impl FnMut(&Path, Result<T>) -> ControlFlow<()>,
) {
    let worker_count = rayon::current_num_threads();
    let (hand_out, tasks) = mpsc::channel::<usize>();
    let (hand_in, results) = mpsc::channel::<(usize, Result<T>)>();
    let tasks = Mutex::new(tasks);
    let next_task = || tasks.lock().ok()?.recv().ok();
    let attempt = |model: &Path| {
        let crashed = |_| Err(Error::file(model, "the work on it crashed"));
        catch_unwind(AssertUnwindSafe(|| work(model))).unwrap_or_else(crashed)
    };
    std::thread::scope(|scope| {
        for _ in 0..worker_count {
            scope.spawn(|| {
                while let Some(place) = next_task() {
                    let _ = hand_in.send((place, attempt(&models[place])));
                }
            });
        }
        // The workers end when this is dropped.
        let hand_out = hand_out;
        let mut running: BTreeMap<usize, u64> = BTreeMap::new();
        let mut waiting = BTreeMap::new();
        let mut begun = 0;
        for (place, model) in models.iter().enumerate() {
            let result = loop {
                while begun < models.len() && running.len() < worker_count && waiting.len() < MOST_WAITING {
                    let weight = weight_of(&models[begun]).min(MOST_BYTES_AT_ONCE);
                    if running.values().sum::<u64>() + weight > MOST_BYTES_AT_ONCE {
                        break;
                    }
                    running.insert(begun, weight);
                    let _ = hand_out.send(begun);
                    begun += 1;
                }
                if let Some(result) = waiting.remove(&place) {
                    break result;
                }
                let Ok((finished, result)) = results.recv() else { return };
                running.remove(&finished);
                waiting.insert(finished, result);
            };
            if report(model, result).is_break() {
                return;
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    /// The most that were open at once, and the order of the reports.
    fn run(sizes: &[u64]) -> (usize, Vec<bool>) {
        let folder = tempfile::tempdir().unwrap();
        let models: Vec<PathBuf> = (0..sizes.len())
            .map(|place| folder.path().join(format!("{place}.stl")))
            .collect();
        for (model, &size) in models.iter().zip(sizes) {
            std::fs::File::create(model).unwrap().set_len(size).unwrap();
        }
        let open = AtomicUsize::new(0);
        let most_open = AtomicUsize::new(0);
        let work = |model: &Path| {
            most_open.fetch_max(open.fetch_add(1, SeqCst) + 1, SeqCst);
            std::thread::sleep(std::time::Duration::from_millis(if model == models[0] {
                300
            } else {
                100
            }));
            open.fetch_sub(1, SeqCst);
            assert!(model != models[1], "this one crashes");
            Ok(())
        };
        let mut outcomes = Vec::new();
        rayon::ThreadPoolBuilder::new()
            .num_threads(3)
            .build()
            .unwrap()
            .install(|| {
                for_each_model(&models, work, |_, outcome| {
                    outcomes.push(outcome.is_ok());
                    ControlFlow::Continue(())
                });
            });
        (most_open.into_inner(), outcomes)
    }

    #[test]
    fn small_models_share_the_cores_and_large_ones_wait_their_turn() {
        assert_eq!(run(&[9; 4]), (3, vec![true, false, true, true]));
        assert_eq!(
            run(&[2 * MOST_BYTES_AT_ONCE, MOST_BYTES_AT_ONCE, 9]),
            (1, vec![true, false, true])
        );
    }
}
