/** Recordings that tell by their mean interval whose they are, and the spreadsheets that a clinic keeps of them. */
import { dirname } from "node:path";
import writeExcelFile from "write-excel-file/universal";
import { scratch } from "./files.js";

/** The intervals of patient N have a mean of 700 + 10 N ms. */
export function patientFile(name, patient) {
  const intervals = Array.from({ length: 200 }, (_, beat) => 700 + 10 * patient + [-10, 0, 10, 0][beat % 4]);
  return scratch(name, intervals.join("\n"));
}

export function patientOf(row) {
  return Math.round((Number(row["mean_rr (ms)"] ?? row["hrv-time-domain.mean_rr (ms)"]) - 700) / 10);
}

export async function workbook(name, rows) {
  return scratch(name, Buffer.from(await (await writeExcelFile(rows).toBlob()).arrayBuffer()));
}

export const PATIENTS = Array.from({ length: 16 }, (_, index) => index + 1);

/** Recorders were handed out in another order than patients were numbered. */
export function recorderOf(patient) {
  return String(((5 * patient) % 16) + 1).padStart(3, "0");
}

export function ejectionFractionOf(patient) {
  return { 1: "<20", 2: "30-35", 3: "35-45" }[patient] ?? 22 + 2 * patient;
}

/** A folder of `001.txt` to `016.txt`. */
export function recorderFolder() {
  return dirname(PATIENTS.map((patient) => patientFile(`clinic/${recorderOf(patient)}.txt`, patient))[0]);
}

export function clinicSheet(name, ending) {
  const row = (patient) => [patient, recorderOf(patient) + ending, ejectionFractionOf(patient)];
  return workbook(name, [["Patient", "Holter file", "LVEF"], ...PATIENTS.map(row)]);
}
