/** Files in and out of the browser. */

/** Text as editors save it: UTF-8 or UTF-16, with or without a mark, and any line ending. */
export function decodeText(bytes: Uint8Array): string {
  const start = bytes.subarray(0, 4).join();
  const encoding = /^255,254|^[1-9]\d*,0,\d+,0$/.test(start)
    ? "utf-16le"
    : /^254,255|^0,[1-9]\d*,0,/.test(start)
      ? "utf-16be"
      : "utf-8";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}

export async function readText(file: Blob, maxMb = 1): Promise<string> {
  if (file.size > maxMb << 20)
    throw new Error(`It is over ${maxMb} MB, which is too large here. Is it the right file?`);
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
