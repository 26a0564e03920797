import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder integrations/web. */
export const WEB = fileURLToPath(new URL("..", import.meta.url));
/** The checkout. */
export const ROOT = join(WEB, "../..");
/** The built npm package. */
export const PACKAGE = join(ROOT, "target/web/package");
/** The built playground. */
export const SITE = join(ROOT, "target/web/site");
