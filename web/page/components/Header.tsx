import { current, showsBatch } from "../state/desk.js";
import { openLesson } from "../state/lesson.js";
import { saveStudy } from "../state/studies.js";
import { isDark } from "../state/theme.js";
import { FilePicker } from "./FilePicker.js";
import { Icon, IconButton } from "./Icon.js";
import { Search } from "./Search.js";

export function Header() {
  return (
    <header>
      <button
        type="button"
        class="quiet brand"
        title="Start page"
        onClick={() => ([current.value, showsBatch.value, openLesson.value] = [null, false, null])}
      >
        <Icon name="pulse" />
        Heartbench
      </button>
      <Search />
      {current.value && (
        <>
          <FilePicker>
            <Icon name="open" />
            Open
          </FilePicker>
          <button
            type="button"
            title="Edits, spans and settings of every open recording, without samples or names"
            onClick={() => void saveStudy()}
          >
            <Icon name="save" />
            Save study
          </button>
        </>
      )}
      <IconButton
        icon={isDark.value ? "light" : "dark"}
        label={isDark.value ? "Light theme" : "Dark theme"}
        onClick={() => (isDark.value = !isDark.value)}
      />
    </header>
  );
}
