import { EigenflowError } from "@eigenflow/core";
import { Command, CommanderError } from "commander";
import { addCompareCommand } from "./commands/compare.ts";
import { addDevicesCommand } from "./commands/devices.ts";
import { addPaperCommand } from "./commands/paper.ts";
import { addStencilsCommand } from "./commands/stencils.ts";
import { addTrackCommand } from "./commands/track.ts";

const REFUSED = 2;

const program = new Command("eigenflow")
  .description("Follow the eigenvalues and eigenvectors of a changing matrix, and predict them one sample ahead.")
  .exitOverride()
  .configureOutput({ outputError: (message, write) => write(message.replace(/^error:/, "eigenflow:")) });

addTrackCommand(program);
addCompareCommand(program);
addPaperCommand(program);
addStencilsCommand(program);
addDevicesCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof EigenflowError) console.error(`eigenflow: ${error.message}`);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : REFUSED;
}
