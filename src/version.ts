/** Filled in by the build. `toolchain` is a hash of the sources that decide what a policy compiles to. */
declare const BUILD: { version: string; opa: string; toolchain: string };

export const version: string = BUILD.version;
export const opaVersion: string = BUILD.opa;
export const toolchainId: string = BUILD.toolchain;
