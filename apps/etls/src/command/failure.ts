import { basename } from 'node:path';
import type { Program } from '../common/programs/start.js';
import type { CommandEntry } from './command.js';

/** A dead letter cuts a long reason at its end, which is where a program says what went wrong. */
const TAIL_CHARACTERS = 1000;

/** The program did something wrong. The message follows the program's name in a sentence. */
export class ProgramFault extends Error {}

export function howItEnded({ status, signal }: Awaited<Program['ended']>): string {
  return signal ? `was ended by ${signal}` : `exited with status ${status}`;
}

export function failureOf({ run }: CommandEntry, program: Program, what: string): Error {
  const tail = program.errorTail().slice(-TAIL_CHARACTERS);
  return new Error(`${basename(run[0]!)} ${what}.${tail && ` Its standard error ends: ${tail}`}`);
}
