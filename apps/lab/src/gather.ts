// The files of one flow. A flow file's terms often lie in a folder beside it, and a file dialog sees one folder at a time.

/** A folder with more was surely dropped by mistake, and the rest of it is left unread. */
const MOST_FILES = 10_000;

export const isFlowFile = ({ name }: File): boolean => /\.json$/i.test(name);
export const baseName = (path: string): string => path.replace(/^.*[/\\]/, "");

/** Only Chromium has this. The older `webkitGetAsEntry` reads nothing on a page that is opened from disk. */
type Item = DataTransferItem & { getAsFileSystemHandle?(): Promise<FileSystemHandle | null> };

async function collect(handle: FileSystemHandle, path: string, files: File[]): Promise<void> {
  if (handle instanceof FileSystemFileHandle) files.push(new File([await handle.getFile()], path));
  if (!(handle instanceof FileSystemDirectoryHandle)) return;
  for await (const [name, inner] of handle.entries()) {
    if (files.length >= MOST_FILES) return;
    await collect(inner, `${path}/${name}`, files);
  }
}

/** A file from a folder is named by its path. A folder that cannot be read stays as it is, and its reader says so. */
export async function dropped({ files, items }: DataTransfer): Promise<File[]> {
  // The browser empties both lists when the event ends.
  const plain = [...files];
  if (![...items].some((item) => item.webkitGetAsEntry()?.isDirectory)) return plain;
  const found: File[] = [];
  try {
    const handles = await Promise.all(Array.from(items, (item: Item) => item.getAsFileSystemHandle?.()));
    for (const handle of handles) if (handle) await collect(handle, handle.name, found);
  } catch {
    return plain;
  }
  return found.length > 0 ? found : plain;
}

/** New files replace the old ones, unless they are a flow file and the terms that it names, in either order. */
export async function gathered(old: readonly File[], chosen: readonly File[]): Promise<File[]> {
  const flowFile = chosen.find(isFlowFile) ?? old.find(isFlowFile);
  // The reader reports a file that cannot be read.
  const text = (await flowFile?.text().catch(() => "")) ?? "";
  const isTerm = (file: File): boolean =>
    !isFlowFile(file) && ['"', "/", "\\"].some((before) => text.includes(`${before}${baseName(file.name)}"`));
  if (!flowFile || !(chosen.includes(flowFile) || chosen.some(isTerm))) return [...chosen];
  const isReplaced = (file: File): boolean => chosen.some(({ name }) => name === file.name);
  return [...old.filter((file) => (file === flowFile || isTerm(file)) && !isReplaced(file)), ...chosen];
}
