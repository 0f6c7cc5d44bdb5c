/** Prints a page in Chromium and measures the PDF, in millimetres. */
import { getDocument, OPS, Util } from "pdfjs-dist/legacy/build/pdf.mjs";

const MM_PER_POINT = 25.4 / 72;

/** Every stroked path, as its points. */
function pathsIn({ fnArray, argsArray }) {
  const [paths, saved] = [[], []];
  let matrix = [MM_PER_POINT, 0, 0, MM_PER_POINT, 0, 0];
  for (const [index, operator] of fnArray.entries()) {
    if (operator === OPS.save) saved.push(matrix);
    else if (operator === OPS.restore) matrix = saved.pop();
    else if (operator === OPS.transform) matrix = Util.transform(matrix, argsArray[index]);
    else if (operator === OPS.constructPath && fnArray[index + 1] === OPS.stroke) {
      const numbers = argsArray[index][1];
      const pointAt = (point) => Util.applyTransform(numbers.slice(2 * point, 2 * point + 2), matrix);
      paths.push(Array.from({ length: numbers.length / 2 }, (_, point) => pointAt(point)));
    }
  }
  return paths;
}

function textOf({ str, width, transform: [across, up, , , x, y] }) {
  const size = Math.hypot(across, up);
  const ends = [x, x + (width * across) / size].map((end) => end * MM_PER_POINT);
  return { text: str, left: Math.min(...ends), right: Math.max(...ends), y: y * MM_PER_POINT, points: size };
}

export async function printed(page, format) {
  const pdf = await getDocument({ data: new Uint8Array(await page.pdf({ format })), verbosity: 0 }).promise;
  const sheets = [];
  for (let number = 1; number <= pdf.numPages; number++) {
    const sheet = await pdf.getPage(number);
    const [width, height] = sheet.view.slice(2).map((points) => points * MM_PER_POINT);
    const texts = (await sheet.getTextContent()).items.filter(({ str }) => str.trim()).map(textOf);
    const words = texts.map(({ text }) => text).join(" ");
    sheets.push({ width, height, texts, words, paths: async () => pathsIn(await sheet.getOperatorList()) });
  }
  return sheets;
}

/** The mean distance between a grid's upright lines, and that between the level lines of its top panel. */
export function gridSpacing(paths) {
  const [ACROSS, UP] = [0, 1];
  const isLine = ([from, to, more], axis) =>
    to && !more && Math.abs(from[axis] - to[axis]) < 0.01 && Math.abs(from[1 - axis] - to[1 - axis]) > 25;
  const uprights = paths.filter((path) => isLine(path, ACROSS));
  const panelBottom = Math.max(...uprights.map(([from, to]) => Math.min(from[UP], to[UP])));
  const levels = paths.filter((path) => isLine(path, UP) && path[0][UP] > panelBottom - 0.1);
  const spacing = (lines, axis) => {
    const places = lines.map(([from]) => from[axis]).sort((a, b) => a - b);
    const gaps = places.slice(1).filter((place, index) => place - places[index] > 0.2);
    return (places.at(-1) - places[0]) / gaps.length;
  };
  return [spacing(uprights, ACROSS), spacing(levels, UP)];
}
