#!/usr/bin/env node
// The command line. Its distributions and their flags come from the catalogue.

import { Command, Option } from "commander";
import { readFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import { type CatalogueEntry, type DistributionJSON, catalogue, fromJSON } from "../../index.js";
import { inheritTsx } from "../../hosts/parallel/tsx.js";
import { type BitsFlags, PATTERNS, bits } from "./bits.js";
import { readData } from "./data/index.js";
import type { DataFlags, Request } from "./data/table.js";
import { type DrawFlags, draw } from "./draw.js";
import { fitCommand } from "./fit.js";
import { parseNumber, parseSeed, parseSetting, wholeParser, withDataFlags } from "./flags.js";
import { FORMATS } from "./formats.js";
import { isGuarded, runGuarded } from "./guard.js";
import { oneLine } from "./report.js";
import type { RunFlags } from "./run.js";
import { isServingThread, serve, serveOnThisThread } from "./serve.js";
import { isFileName } from "./sink.js";
import { outliveReader, print, watchPipes, write } from "./stdout.js";

const FULL_INPUTS_HELP = "let the report show text and lists among the parameters, and not only their sizes";
const SEED_HELP = "a number or any text (default: from the system)";

function withDrawFlags(command: Command, outHelp = "write a .csv, .npy or .f64 file"): Command {
  return command
    .optionsGroup("Run:")
    .option("-n, --count <count>", "the number of draws", wholeParser(0), 1e6)
    .option("--seed <seed>", SEED_HELP, parseSeed)
    .option("--out <file>", `${outHelp}, or - for standard output`)
    .addOption(new Option("--format <format>", "the format of --out (default: by its ending, or csv)").choices(FORMATS))
    .option("--workers <threads>", "draw on this many threads; the values are the same", wholeParser(1, 256));
}

function shapeOf(name: string, description: string): Request["shape"] {
  return name === "data" ? "sample" : name === "rows" ? "rows" : description.includes("matrix") ? "matrix" : "list";
}

function addDistribution(program: Command, { name, summary, parameters, methods, create }: CatalogueEntry): void {
  const command = program.command(name).description(summary).optionsGroup("Parameters:");
  for (const { name, description, numeric, required, default: usual } of parameters) {
    const help = description + (required ? " (required)" : usual === undefined ? "" : ` (default: ${usual})`);
    const option = new Option(`--${name} <${numeric ? "number" : "data|@file"}>`, help);
    command.addOption((numeric ? option.argParser(parseNumber) : option).makeOptionMandatory(required));
  }
  if (methods.length > 0) command.addOption(new Option("--method <method>", "pin an algorithm").choices(methods));
  if (parameters.some(({ numeric }) => !numeric)) withDataFlags(command);
  withDrawFlags(command).action(async (flags: DrawFlags & DataFlags & Record<string, unknown>) => {
    const params: Record<string, unknown> = flags.method === undefined ? {} : { method: flags.method };
    const notes: string[] = [];
    for (const { name, description, numeric } of parameters.filter(({ name }) => name in flags)) {
      const request = { ...flags, shape: shapeOf(name, description) };
      const data = numeric
        ? { value: flags[name], notes: [] }
        : await readData(`--${name}`, flags[name] as string, request);
      params[name] = data.value;
      notes.push(...data.notes);
    }
    await draw(create(params), { ...flags, notes });
  });
}

function list(entries: CatalogueEntry[]): void {
  for (const { name, summary, parameters } of entries) {
    const flags = parameters.map((each) =>
      each.required ? `--${each.name}` : `[--${each.name}${each.default === undefined ? "" : ` ${each.default}`}]`,
    );
    print(`${name} ${flags.join(" ")}\n    ${summary}`);
  }
}

/** Any part of a URL may hold a password, its query too. */
const withoutUrls = (text: string): string => text.replace(/(:\/\/)[^\s']+/g, "$1***");

/** Every user of the machine can read a command's arguments in the list of processes, where a title takes their place. */
function hideUrls(): void {
  const args = process.argv.slice(2);
  const secrets = args.map((arg, i) => arg.includes("://") || arg.startsWith("--redis=") || args[i - 1] === "--redis");
  if (isMainThread && secrets.includes(true))
    process.title = ["variates", ...args.map((arg, i) => (secrets[i] ? "***" : arg))].join(" ");
}

function buildProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  const entries = catalogue();
  const program = new Command("variates")
    .description(
      "Draws from a distribution, and summarises or saves the draws.\nExample: variates normal --mean -3 --sd 2 -n 1e8 --seed 42",
    )
    .version(version)
    .enablePositionalOptions()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    // An unknown flag is echoed whole.
    .configureOutput({
      writeOut: write,
      outputError: (text, writeError) => writeError(`${withoutUrls(oneLine(text))}\n`),
    })
    .hook("preAction", (_, command) => {
      if (isFileName(command.opts().out)) outliveReader();
    });

  program
    .command("list")
    .description("List the distributions and their parameters")
    .action(() => list(entries));
  withDrawFlags(program.command("json"))
    .description("Draw from a distribution saved as JSON, such as a mixture")
    .argument("<json|@file>", "what toJSON() wrote")
    .action(async (json: string, flags: DrawFlags) =>
      draw(fromJSON((await readData("json", json)).value as DistributionJSON), flags),
    );
  withDrawFlags(withDataFlags(program.command("run")), "write an .html report, or the trials as .csv, .npy or .f64")
    .description("Run a program's function as a trial, the simulation that a module exports, or a trial's text")
    .argument("<file>", "a module, or a file that ends with a trial")
    .addOption(
      new Option(
        "--trial <name>",
        "run this function, or Class.method, as the trial, with Math.random seeded",
      ).conflicts("export"),
    )
    .option("--params <name|@file>", "its argument, or an array of several: a name in the file, or JSON")
    .option("--set <name=value>", "replace a parameter; give it once for each", parseSetting)
    .option(
      "--compare <name=a,b,c>",
      "run each value on the same random numbers, and show the differences",
      parseSetting,
    )
    .addOption(
      new Option("--sweep <name=a,b,c>", "run each number on the same random numbers, and show the curves")
        .argParser(parseSetting)
        .conflicts("compare"),
    )
    .option("--export <name>", "the export to run", "default")
    .option("--no-repeatable", "run a trial that must keep state, with no replays")
    .option("--full-inputs", FULL_INPUTS_HELP)
    // The compiler is loaded only for the commands that need it.
    .action(async (file: string, flags: RunFlags) =>
      isGuarded || !isFileName(flags.out) ? (await import("./run.js")).run(file, flags) : runGuarded(import.meta.url),
    );
  withDataFlags(
    program
      .command("fit")
      .description("Fit the usual families to data, and rank and test them")
      .argument("<data|@file>", "a list of numbers, or a file such as @times.csv#minutes")
      .option("--families <names>", "the families to try, with commas between")
      .option("--discrete", "the data are counts")
      .option("--censored <data|@file>", "1 or true for each value that is only a lower bound")
      .option("--weights <data|@file>", "how many times each value was seen")
      .option("--fix <name=value>", "hold a parameter in each family that has it", parseSetting)
      .option("--samples <count>", "the samples behind each p-value, or 0 for no test", wholeParser(0, 1e6), 199)
      .option("--seed <seed>", SEED_HELP, parseSeed)
      .option("--out <file>", "write a report, as an .html file"),
  ).action(fitCommand);
  program
    .command("bits")
    .description("Stream raw 64-bit engine words, for test batteries")
    .option("-n, --count <words>", "the number of words (default: no end)", wholeParser(0))
    .option("--seed <seed>", SEED_HELP, parseSeed)
    .addOption(
      new Option(
        "--pattern <pattern>",
        "one stream, 16 forks in turn, or the first 4 words of each seed from --seed up",
      )
        .choices(PATTERNS)
        .default("stream"),
    )
    .action((flags: BitsFlags) => bits(flags));
  program
    .command("worker")
    .description("Serve a module's models to a cluster")
    .argument("[module]", "an ES module that exports models")
    .option("--allow-compiled", "also run the compiled models that coordinators send")
    .addOption(new Option("--redis <url>", "the Redis server").env("VARIATES_REDIS").makeOptionMandatory())
    .option("--queue <name>", "the queue to serve (default: variates)")
    .option("--lock-ms <ms>", "how long a silent worker keeps its range (default: 30000)", wholeParser(100, 86400000))
    .action((module, flags) => serve(import.meta.url, module, flags));

  program.commandsGroup("Distributions:");
  for (const entry of entries) addDistribution(program, entry);
  return program;
}

hideUrls();
watchPipes();
try {
  await inheritTsx();
  await (isServingThread ? serveOnThisThread() : buildProgram().parseAsync());
} catch (error) {
  const message = error instanceof Error ? error.message : String(error);
  // A caret under a trial's text needs its lines.
  console.error(`error: ${message.endsWith("^") ? message : oneLine(message)}`);
  process.exit(1);
}
