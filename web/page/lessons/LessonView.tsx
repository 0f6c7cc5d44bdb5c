import { useEffect, useRef } from "preact/hooks";
import { type Lesson, parameterOf, startOf } from "../../lessons/lesson.js";
import { LESSONS } from "../../lessons/lessons.js";
import { fragmentOf } from "../../lessons/link.js";
import { download } from "../files.js";
import { take } from "../state/intake.js";
import type { OpenLesson } from "../state/lesson.js";
import { complain, tell } from "../state/messages.js";
import { analysts, catalogue } from "../workers/workers.js";
import { ExhibitView } from "./ExhibitView.js";
import { SliderView } from "./SliderView.js";

async function copyLink({ lesson, positions }: OpenLesson): Promise<void> {
  const link = new URL(fragmentOf(lesson, positions.value), location.href).href;
  try {
    await navigator.clipboard.writeText(link);
    tell("The link to this lesson and its settings is copied.");
  } catch {
    tell(`Copy this link: ${link}`);
  }
}

function Actions({ open }: { open: OpenLesson }) {
  const subject = open.subject();
  const action = (label: string, onClick: () => void) => (
    <button type="button" class="link" onClick={onClick}>
      {label}
    </button>
  );
  const withFiles = (use: (files: { recording: File; zip: File }) => unknown) => () =>
    subject && void analysts.call("exercise", { subject, stem: `simulated-${open.lesson.id}` }).then(use, complain);
  return (
    <p class="links">
      {action("Reset", () => open.move(startOf(open.lesson)))}
      {action("Copy link", () => void copyLink(open))}
      {subject &&
        action(
          "Save with its truth",
          withFiles(({ zip }) => download(zip, zip.name)),
        )}
      {subject &&
        action(
          "Open as a recording",
          withFiles(({ recording: file }) => take([{ path: file.name, file }])),
        )}
    </p>
  );
}

function Neighbour({ lesson, direction }: { lesson: Lesson | undefined; direction: string }) {
  return lesson ? (
    <a href={`#lesson=${lesson.id}`} title={lesson.title}>
      {direction}
    </a>
  ) : null;
}

export function LessonView({ open }: { open: OpenLesson }) {
  const { lesson } = open;
  const number = LESSONS.indexOf(lesson);
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  return (
    <article class="lesson">
      <div class="brief">
        <p class="links">
          <span class="remarks">
            Lesson {number + 1} of {LESSONS.length} · simulated data
          </span>
          <Neighbour lesson={LESSONS[number - 1]} direction="Previous" />
          <Neighbour lesson={LESSONS[number + 1]} direction="Next" />
        </p>
        <h1 ref={heading} tabIndex={-1}>
          {lesson.title}
        </h1>
        <p>{lesson.text}</p>
        <div class="sliders">
          {lesson.sliders.map((slider) => (
            <SliderView
              key={slider.name}
              slider={slider}
              parameter={parameterOf(lesson, slider, catalogue)}
              position={open.positions.value[slider.name] ?? slider.start}
              onMove={(position) => open.move({ [slider.name]: position })}
            />
          ))}
        </div>
        <p class="task">
          <strong>Try this.</strong> {lesson.task}
        </p>
        <Actions open={open} />
      </div>
      <div class="cards">
        {open.displays.map((display) => (
          <ExhibitView key={display} display={display} />
        ))}
      </div>
    </article>
  );
}
