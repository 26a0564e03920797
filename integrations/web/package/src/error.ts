/** Why a call failed. Later releases may add kinds. */
export type Status =
  /** An argument is out of range, or asks for what the world lacks. */
  | "bad-argument"
  /** The world file, or a file that it names, is wrong or missing. */
  | "bad-world"
  /** There is no such material or marker. */
  | "not-found"
  /** A chunk is not loaded, or not at the detail that the call needs. */
  | "not-loaded"
  /** Bytes are not edits for this world. */
  | "bad-edits"
  /** The world ran out of memory, or voxstamp has a bug. That world is lost, and all others go on. */
  | "panic";

/** What every call throws. Unless its status is `"panic"`, the world is as usable as before. */
export class VoxstampError extends Error {
  override readonly name = "VoxstampError";
  /** Why the call failed. */
  readonly status: Status;
  /** The world file or the lock that has the mistake. */
  readonly file: string | undefined;
  /** The mistake's line in that file, counted from 1. */
  readonly line: number | undefined;

  constructor(status: Status, message: string, place: { file?: string; line?: number } = {}) {
    super(message);
    this.status = status;
    this.file = place.file;
    this.line = place.line;
  }
}
