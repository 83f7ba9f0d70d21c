// Runs a wasm32-wasip1 program, with no access to files.
import { readFileSync } from "node:fs";
import { WASI } from "node:wasi";

const args = process.argv.slice(2);
const wasi = new WASI({ version: "preview1", args, returnOnExit: true });
// Debian's C library for WASI lacks these two. No thread can start, so neither is ever called.
const unreachable = () => {
  throw new Error("there are no threads");
};
const env = { pthread_detach: unreachable, pthread_join: unreachable };
const imports = { env, wasi_snapshot_preview1: wasi.wasiImport };
const { instance } = await WebAssembly.instantiate(readFileSync(args[0]), imports);
process.exitCode = wasi.start(instance);
