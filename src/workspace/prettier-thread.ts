// Prettier has only promises, so it runs in a thread that synchronous code can wait for.
import { format, resolveConfig, resolveConfigFile } from "prettier";
import { runAsWorker } from "synckit";

const functions = { format, resolveConfig, resolveConfigFile };

type Functions = typeof functions;
export type CallPrettier = <Name extends keyof Functions>(
  name: Name,
  ...args: Parameters<Functions[Name]>
) => Awaited<ReturnType<Functions[Name]>>;

runAsWorker((name: keyof Functions, ...args: never[]) =>
  (functions[name] as (...args: never[]) => Promise<unknown>)(...args),
);
