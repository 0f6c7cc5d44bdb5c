#!/bin/sh
# Fills fuzz/corpus from a folder of recordings. Usage: fuzz/seed.sh DATA_FOLDER
set -eu
data=${1:?Name a folder of recordings.}
corpus=$(dirname "$0")/corpus

# Copies the first bytes of a few files of each folder: seed TARGET BYTES PATTERN
seed() {
    mkdir -p "$corpus/$1"
    find "$data" -type f -name "$3" | sort | awk '{ folder = $0; sub("/[^/]*$", "", folder) } seen[folder]++ < 3' |
        while read -r path; do head -c "$2" "$path" >"$corpus/$1/$(basename "$path")"; done
}

seed aecg 500000 '*hl7*.xml'
seed alivecor 20000 '*.atc'
seed biopac 2000000 '*.acq'
seed dicom 40000 '*.dcm'
seed edf 20000 '*.[be]df'
seed fhrma 400 '*.fhr'
seed fit 20000 '*.fit'
seed ishne 1000 '*.ann'
seed ishne 1000 '*.ecg'
seed mat 4000 '*.mat'
seed muse 200000 'example*.xml'
seed scp 40000 '*.scp'
seed sierra 100000 'repbeats*.xml'
seed text 3000 '*.txt'
seed text 3000 '*.csv'
seed text 3000 '*.hrm'
seed wfdb_annotations 1000 '*.atr'
seed wfdb_annotations 1000 '*.qrs'
seed xlsx 50000 '*.xlsx'
seed zip 50000 '*.zip'

# A WFDB seed is a header, the harness's separator and the start of one signal file.
mkdir -p "$corpus/wfdb"
find "$data" -type f -name '*.hea' -path '*wfdb*' | while read -r header; do
    awk 'NR > 1 && !/^#/ { print $1 }' "$header" | uniq | while read -r signal; do
        path=$(dirname "$header")/$signal
        [ -f "$path" ] || continue
        { sed "s/^$signal/a.dat/" "$header"; printf '<next file>'; head -c 4000 "$path"; } \
            >"$corpus/wfdb/$(basename "$header")-$signal"
    done
done

# A BrainVision seed is a header, samples and markers. No public recording is at hand, so it is written here.
mkdir -p "$corpus/brainvision"
printf '%s\n' 'Brain Vision Data Exchange Header File' '[Common Infos]' DataFile=a.eeg MarkerFile=a.vmrk \
    DataFormat=BINARY DataOrientation=VECTORIZED NumberOfChannels=2 DataPoints=4 SamplingInterval=4000 \
    '[Binary Infos]' BinaryFormat=INT_16 DataOffset=0 '[Channel Infos]' Ch1=ECG,,0.5,mV Ch2=Cz,, \
    '<next file>0123456789abcdef<next file>Brain Vision Data Exchange Marker File' '[Marker Infos]' \
    'Mk1=New Segment,,1,1,0,20200102010203500000' 'Mk2=Stimulus,S1,2,2,0' >"$corpus/brainvision/simulated"

find "$data" -type f -name '*.inf' | while read -r about; do
    { head -n 8 "${about%.inf}.txt"; printf '<next file>'; cat "$about"; } >"$corpus/text/$(basename "$about")"
done
