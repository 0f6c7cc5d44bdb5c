/** The lessons. Each is only data over the catalogue; `docs/lessons.md` says how to add one. */
import type { Lesson } from "./lesson.js";

export const LESSONS: Lesson[] = [
  {
    id: "beats",
    title: "From ECG to beats",
    text: "Every heart rate starts with finding the QRS complexes. Baseline wander is slower than a QRS, so a filter removes it with little harm. Muscle noise shares the QRS's frequencies: a low-pass filter that removes it also flattens the peaks. The detector here uses filters of its own, and is scored against the true beats.",
    task: "Lower the low-pass limit until the R waves shrink. Then raise the noise until the detector loses beats. Can wander alone do that?",
    simulator: { id: "ecg", settings: { duration: 60, sampling: 360 } },
    sliders: [
      { name: "noise", start: 0.08, from: 0, to: 0.6, step: 0.01 },
      { name: "wander", start: 0.6, from: 0, to: 3, step: 0.1 },
      { name: "low_pass", start: 40, from: 10, to: 150, step: 5 },
    ],
    exhibits: [
      { method: "ecg-filter", values: ["removed"] },
      {
        method: "beat-match",
        onTrueBeats: true,
        values: ["matched", "missed", "extra", "timing_sd"],
        truths: { matched: "beats" },
      },
    ],
  },
  {
    id: "breathing",
    title: "Breathing, the baroreflex and the spectrum",
    text: "The heart quickens as we breathe in and slows as we breathe out. The baroreflex, which holds blood pressure steady, adds a slower wave near 0.1 Hz. The spectrum separates the two: breathing usually lands in the HF band, and the baroreflex in LF. A sinusoid of amplitude A has the power A²/2. At 6 breaths a minute the two waves have one frequency, and add by their phases; at 9, breathing lies on the border and counts half in each band.",
    task: "Slow the breathing below 9 a minute. LF/HF leaps, although neither wave has changed its size. What does that say about LF/HF as a measure of sympathetic tone?",
    simulator: { id: "rhythm", settings: { drift: 6 } },
    sliders: [
      { name: "breathing", start: 15, from: 4, to: 22, step: 0.5 },
      { name: "respiratory", start: 35, from: 0, to: 80, step: 1 },
      { name: "baroreflex", start: 25, from: 0, to: 80, step: 1 },
    ],
    exhibits: [
      { method: "hrv-time-domain", values: ["sdnn", "rmssd"] },
      { method: "psd-periodogram", values: ["lf", "hf", "lf_hf"], truths: { lf: "lf", hf: "hf" } },
    ],
  },
  {
    id: "ectopy",
    title: "What one ectopic beat does",
    text: "A premature beat makes one short interval and one long one. RMSSD squares the differences between neighbours, so those few can outweigh hundreds of normal beats. In the spectrum the spike spreads over all frequencies, and most of all into HF. You can leave such intervals out, correct them, or resample with a fit that gives outliers little weight.",
    task: "Compare RMSSD with no ectopic beat and with one. Then change how artefacts are treated. The robust fit is always given the uncleaned intervals.",
    simulator: { id: "rhythm", settings: { duration: 310, respiratory: 20, baroreflex: 25, drift: 6 } },
    sliders: [
      { name: "ectopics", start: 1, from: 0, to: 10, step: 1 },
      { name: "prematurity", start: 40, from: 10, to: 55, step: 5 },
      { name: "artefacts", start: "keep", choices: ["keep", "exclude", "correct"] },
    ],
    exhibits: [
      { method: "hrv-time-domain", values: ["rmssd", "sdnn"], truths: { rmssd: "rmssd", sdnn: "sdnn" } },
      { method: "psd-periodogram", values: ["lf", "hf"], truths: { lf: "lf", hf: "hf" } },
      {
        method: "hrv-svm-resample",
        settings: { artefacts: "keep" },
        values: ["lf", "hf"],
        truths: { lf: "lf", hf: "hf" },
      },
    ],
  },
  {
    id: "noise",
    title: "White, pink and Brownian noise",
    text: "White noise has no memory, and Brownian noise never forgets. A healthy day of heart beats lies between them, close to pink. DFA measures this as the slope of fluctuation against scale: 0.5, 1 and 1.5 for the three. If the noise also comes in bursts, one exponent no longer describes it: the series is multifractal. Surrogates keep the spectrum and lose the bursts, so they show what to expect without them.",
    task: "Set the exponent to 0, 1 and 2, and read α2. At 2, raise the intermittency and watch the curve of h fall away from its surrogates.",
    simulator: { id: "coloured-noise", settings: {} },
    sliders: [
      { name: "exponent", start: 1, from: 0, to: 2, step: 0.1 },
      { name: "intermittency", start: 0, from: 0, to: 0.3, step: 0.02 },
    ],
    exhibits: [
      { method: "hrv-time-domain", title: "The series", settings: { artefacts: "keep" }, values: ["sdnn", "rmssd"] },
      { method: "dfa", settings: { artefacts: "keep" }, values: ["alpha1", "alpha2"], truths: { alpha2: "alpha" } },
      {
        method: "structure-functions",
        settings: { artefacts: "keep", shortest_lag: 10, longest_lag: 500, surrogates: 5, variant: "phase" },
        values: ["h1", "h_range"],
      },
    ],
  },
  {
    id: "turbulence",
    title: "Deceleration capacity and turbulence",
    text: "Both methods average many short stretches of intervals, so that noise cancels and a small response remains. Deceleration capacity aligns them wherever the heart slows. Turbulence aligns them on ventricular beats, after which a healthy sinus node speeds up briefly and then slows. Its slope is the steepest rise that can be found, so noise makes it too large.",
    task: "Set the turbulence to 0, so that the true slope is 0, and vary the number of ectopic beats. Which slider moves deceleration capacity?",
    simulator: { id: "rhythm", settings: { duration: 3600, baroreflex: 12, drift: 15 } },
    sliders: [
      { name: "turbulence", start: 30, from: 0, to: 60, step: 2 },
      { name: "ectopics", start: 40, from: 5, to: 100, step: 5 },
      { name: "respiratory", start: 15, from: 0, to: 40, step: 1 },
    ],
    exhibits: [
      { method: "hrt-classic", values: ["to", "ts", "tachograms"], truths: { to: "to", ts: "ts" } },
      { method: "prsa", values: ["dc", "ac"] },
    ],
  },
  {
    id: "cancellation",
    title: "Removing the ventricle from an atrial electrogram",
    text: "An electrode in the atrium also sees the ventricles, often larger than the waves of interest. Template subtraction takes the mean ventricular wave away from every beat, which works only if the beats are alike. The modulated template is reshaped for each beat first. The true atrial signal is known here, so the error of both can be measured.",
    task: "Set the variation to 0, where the plain template wins: the freer one also fits away some of the atrium. How much variation does it take to reverse that? Does the answer depend on the size of the ventricular activity?",
    simulator: { id: "atrial-electrogram", settings: {} },
    sliders: [
      { name: "variation", start: 20, from: 0, to: 50, step: 2 },
      { name: "ventricular", start: 2.5, from: 0.5, to: 8, step: 0.5 },
      { name: "rhythm", start: "wells-2", choices: ["sinus", "flutter", "wells-1", "wells-2", "wells-3"] },
    ],
    exhibits: [{ method: "cancel-nmse", values: ["nmse_tms", "nmse_mtms", "improvement"] }],
  },
  {
    id: "harmonics",
    title: "When the dominant frequency is a harmonic",
    text: "A train of sharp spikes has a spectral line at its rate and at every multiple of it, and the tallest need not be the first. Fourier organisation analysis fits the whole comb of lines instead; the share of the power that the comb explains measures organisation. The sheet of tissue below shows where such signals come from: plane waves, a focus, a rotor, or many wavelets.",
    task: "Move the firing rate and the top of the search band, and compare both estimates with the truth. Then go from plane waves to fibrillation, and watch the organised share fall.",
    simulator: { id: "spike-train", settings: {} },
    sliders: [
      { name: "firing", start: 5, from: 3, to: 10, step: 0.25 },
      { name: "highest", start: 16, from: 11, to: 30, step: 1 },
      { name: "scenario", start: "rotor", choices: ["plane", "focal", "rotor", "fibrillation"] },
    ],
    exhibits: [
      {
        method: "dominant-frequency",
        settings: { source: "signal" },
        values: ["dominant_frequency"],
        truths: { dominant_frequency: "f0" },
      },
      {
        method: "foa",
        figure: "Rate and harmonics",
        settings: { source: "signal" },
        values: ["f0"],
        truths: { f0: "f0" },
      },
      { method: "sim-automaton-egm", values: ["firing_rate", "f0_unipolar", "p1_unipolar"] },
    ],
  },
  {
    id: "f-waves",
    title: "Fibrillatory waves on twelve leads",
    text: "In atrial fibrillation the P waves give way to small continuous waves, clearest in V1, and the beats come irregularly. With the ventricular complexes taken out, the waves' rate and size can be measured. If one source drives them, all leads show the same wave at different sizes. More sources leave a part that no single pattern explains.",
    task: "Shrink the waves until you cannot see them on the paper. Is their rate still found? Then add sources and watch the variability.",
    simulator: { id: "fibrillation", settings: { duration: 20 } },
    sliders: [
      { name: "frequency", start: 6, from: 4, to: 9, step: 0.25 },
      { name: "amplitude", start: 0.14, from: 0.02, to: 0.3, step: 0.02 },
      { name: "sources", start: 2, from: 1, to: 8, step: 1 },
    ],
    exhibits: [
      { method: "ecg-sheet", values: ["heart_rate"] },
      { method: "fwave-frequency", values: ["frequency"], truths: { frequency: "frequency" } },
      { method: "fwave-envelope-amplitude", values: ["amplitude"], truths: { amplitude: "amplitude" } },
      { method: "stv-pca", values: ["mean_nmse"] },
    ],
  },
  {
    id: "v-index",
    title: "Repolarisation dispersion and the V-index",
    text: "The T wave exists because parts of the ventricles recover at different times. Each lead's T wave is close to a mix of two shapes: a dominant wave and its derivative. Both weights vary a little from beat to beat, and the ratio of their variations, the V-index, estimates the spread of the recovery times.",
    task: "Double the dispersion and compare how far the V-index and QT move. Then lower the jitter or raise the noise: the index needs the heart's own variation to stand above the noise.",
    simulator: { id: "t-waves", settings: { duration: 80 } },
    sliders: [
      { name: "spread", start: 20, from: 10, to: 40, step: 1 },
      { name: "jitter", start: 2, from: 0.5, to: 5, step: 0.5 },
      { name: "noise", start: 0.002, from: 0, to: 0.02, step: 0.001 },
    ],
    exhibits: [
      { method: "v-index", values: ["v_index", "v_index_low", "v_index_high"], truths: { v_index: "spread" } },
      { method: "qtc", values: ["qt", "qtc_fridericia"] },
    ],
  },
  {
    id: "foetus",
    title: "Finding the foetus under the mother",
    text: "On the abdomen, the mother's ECG is several times larger than her child's. Her beats are found first and subtracted, each with its own fitted shape. The leads are then mixed so that what remains of the foetus adds up and the noise cancels. The two hearts beat independently, which helps to tell them apart.",
    task: "With one lead, weaken the foetus until beats are lost. Then add leads. When nothing can be found, the method should say so and not report the mother.",
    simulator: { id: "abdomen", settings: { duration: 30, sampling: 500 } },
    sliders: [
      { name: "snr_fm", start: -12, from: -36, to: 0, step: 2 },
      { name: "snr_mn", start: 12, from: 0, to: 30, step: 2 },
      { name: "leads", start: 1, from: 1, to: 8, step: 1 },
    ],
    exhibits: [
      {
        method: "fetal-beats",
        values: ["fetal_hr", "maternal_hr", "beats"],
        truths: { fetal_hr: "fetal_hr", maternal_hr: "maternal_hr", beats: "beats" },
      },
      { method: "beat-match", onTrueBeats: true, values: ["f1", "missed", "extra"] },
    ],
  },
  {
    id: "ctg",
    title: "Reading a cardiotocogram",
    text: "The upper trace is the foetal heart rate and the lower one the contractions. Read it in order: the baseline, the variability around it, accelerations, and then decelerations with their timing. A deceleration that mirrors its contraction is called early, and one whose lowest point comes well after the peak is called late.",
    task: "Lengthen the lag and find it on the strip. Then raise the variability until the count of events no longer matches the truth.",
    simulator: { id: "labour", settings: { duration: 2400 } },
    sliders: [
      { name: "baseline", start: 140, from: 100, to: 180, step: 5 },
      { name: "variability", start: 3, from: 0.5, to: 10, step: 0.5 },
      { name: "lag", start: 10, from: 0, to: 60, step: 5 },
    ],
    exhibits: [
      {
        method: "ctg-events",
        values: ["baseline", "accelerations", "decelerations", "lag"],
        truths: { baseline: "baseline", accelerations: "accelerations", decelerations: "decelerations", lag: "lag" },
      },
    ],
  },
  {
    id: "pacemaker",
    title: "Pacemaker cells falling into step",
    text: "Each cell of the sinus node would fire at its own rate, yet together they give one beat. In Kuramoto's model every cell is pulled towards the mean phase of all. Below a critical coupling nothing comes of it. Just above, a group locks together and draws in the rest. The order is 0 for scattered phases and 1 for unison.",
    task: "Raise the coupling slowly and find where order appears. Does noise move that threshold? Do fewer cells blur it?",
    sliders: [
      { name: "coupling", start: 0.6, from: 0, to: 2, step: 0.05 },
      { name: "noise", start: 0.01, from: 0.01, to: 0.4, step: 0.01 },
      { name: "oscillators", start: 128, from: 16, to: 256, step: 16 },
    ],
    exhibits: [{ method: "kuramoto", settings: { duration: 120 }, values: ["order", "order_continuum", "threshold"] }],
  },
  {
    id: "flattery",
    title: "How to score 80 % on pure noise",
    text: "These features are random numbers, and so are the outcomes, so no method can truly beat chance. Yet a model scores well if it is tested on the rows that it was fitted to, if its features were chosen on all rows, or if it keeps its weights from one fold to the next. In each case the test rows have leaked into training. An honest score repeats every step inside each fold.",
    task: "Add features, then add rows. Which scores stay near chance whatever you do? Try other seeds to see how far an honest score can stray in a small study.",
    sliders: [
      { name: "rows", start: 100, from: 30, to: 200, step: 10 },
      { name: "features", start: 30, from: 2, to: 40, step: 2 },
      { name: "seed", start: 1, from: 1, to: 20, step: 1 },
    ],
    exhibits: [
      {
        method: "noise-demonstration",
        values: ["warm_start", "apparent", "early_selection"].flatMap((key) => [`${key}_auc`, `${key}_honest_auc`]),
      },
    ],
  },
];
