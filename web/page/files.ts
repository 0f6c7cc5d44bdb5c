/** Files on their way into and out of the page. */
import { HeartbenchError } from "../engine/errors.js";
import type { DroppedFile } from "../worker/protocol.js";

export function chosenFiles(files: FileList | null): DroppedFile[] {
  return [...(files ?? [])].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
}

/** What Chromium adds to the standard types. */
type DroppedItem = DataTransferItem & { getAsFileSystemHandle?: () => Promise<FileSystemHandle | null> };
type FolderHandle = FileSystemHandle & { values(): AsyncIterable<FileSystemHandle> };

async function filesUnderEntry(entry: FileSystemEntry, path: string): Promise<DroppedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path, file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: DroppedFile[] = [];
  // A folder is listed a hundred entries at a time.
  for (;;) {
    const children = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (children.length === 0) return files;
    files.push(...(await Promise.all(children.map((child) => filesUnderEntry(child, `${path}/${child.name}`)))).flat());
  }
}

async function filesUnderHandle(handle: FileSystemHandle, path: string): Promise<DroppedFile[]> {
  if (handle.kind === "file") return [{ path, file: await (handle as FileSystemFileHandle).getFile() }];
  const children: FileSystemHandle[] = [];
  for await (const child of (handle as FolderHandle).values()) children.push(child);
  return (await Promise.all(children.map((child) => filesUnderHandle(child, `${path}/${child.name}`)))).flat();
}

/** On a page opened from disk, Chromium lists a folder only through its handle. That hides some names, so it is second. */
async function filesInFolder(item: DroppedItem, entry: FileSystemEntry, path: string): Promise<DroppedFile[]> {
  const asked = item.getAsFileSystemHandle?.().catch(() => null);
  const byHandle = async () => {
    const handle = await asked;
    return handle && filesUnderHandle(handle, path).catch(() => null);
  };
  const files = await filesUnderEntry(entry, path).catch(byHandle);
  if (files) return files;
  throw new HeartbenchError(
    `This browser cannot read the dropped folder ${entry.name}; choose it instead.`,
    "unreadable",
    "folder",
  );
}

/** Must be called during the drop event, after which the browser withdraws the items. */
export async function droppedFiles(transfer: DataTransfer): Promise<DroppedFile[]> {
  const counts = new Map<string, number>();
  // Namesakes from different places, as a search finds them, come without their folders.
  const pathFor = (name: string) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count === 1 ? name : `(${count})/${name}`;
  };
  const reads = [...transfer.items].map(async (item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesInFolder(item, entry, pathFor(entry.name));
    return file ? [{ path: pathFor(file.name), file }] : [];
  });
  return (await Promise.all(reads)).flat();
}

export function stemOf(name: string): string {
  return name.replace(/\.[^. ]*$/, "");
}

export function download(blob: Blob, name: string): void {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
