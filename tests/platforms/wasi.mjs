// Runs a wasm32-wasip1 program, with no access to files.
import { readFileSync } from "node:fs";
import { WASI } from "node:wasi";

const args = process.argv.slice(2);
const wasi = new WASI({ version: "preview1", args, returnOnExit: true });
// Debian's C library for WASI has no pthread functions. With these, starting a thread just fails.
const ENOTSUP = 58;
const succeed = () => 0;
const env = {
  pthread_attr_init: succeed,
  pthread_attr_setstacksize: succeed,
  pthread_attr_destroy: succeed,
  pthread_create: () => ENOTSUP,
  pthread_detach: () => ENOTSUP,
  pthread_join: () => ENOTSUP,
};
const imports = { env, wasi_snapshot_preview1: wasi.wasiImport };
const { instance } = await WebAssembly.instantiate(readFileSync(args[0]), imports);
process.exitCode = wasi.start(instance);
