/** Files in and out of the browser. */

const MAX_BYTES = 1 << 20;

/** Text as editors save it: UTF-8 or UTF-16, with or without a mark, and any line ending. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const text = new TextDecoder(little ? "utf-16le" : big ? "utf-16be" : "utf-8").decode(bytes);
  return text.replace(/\r\n?/g, "\n");
}

export async function readText(file: Blob): Promise<string> {
  if (file.size > MAX_BYTES) throw new Error("It is over 1 MB, so it is no settings file.");
  return decodeText(new Uint8Array(await file.arrayBuffer()));
}

/** Hands the user a file, named by the local time: `teeter-2031-05-17-143005.csv`. */
export function download(stem: string, extension: string, parts: BlobPart[]): void {
  const now = new Date();
  const local = new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString();
  const link = document.createElement("a");
  link.download = `${stem}-${local.slice(0, 19).replace("T", "-").replaceAll(":", "")}.${extension}`;
  link.href = URL.createObjectURL(new Blob(parts, { type: "application/octet-stream" }));
  link.click();
  // Safari reads the address only once the user has agreed to the download.
  setTimeout(() => URL.revokeObjectURL(link.href), 120_000);
}
