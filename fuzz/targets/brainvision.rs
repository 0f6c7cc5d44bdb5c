#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| heartbench_fuzz::read(&["a.vhdr", "a.eeg", "a.vmrk"], bytes));
