// The modules that the build writes.

type Init = (options: { module_or_path: WebAssembly.Module | undefined }) => Promise<unknown>;

declare module "*/app.js" {
  const init: Init;
  export default init;
}

declare module "*/worker.js" {
  const init: Init;
  export default init;
}

declare module "*/formats.js" {
  const init: Init;
  export default init;
}
