/** A reader that has had enough, such as `head`, or a closed terminal, is no reason to crash. */
export function tolerateClosedOutput(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'EPIPE' || error.code === 'EIO') return;
      if (stream === process.stdout)
        console.error(`les: Cannot write the output: ${error.message}`);
      process.exit(1);
    });
  }
}

/** Exits once the output is written, whatever timers or sockets an ETL's own code left open. */
export async function exit(status: number): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writable) await new Promise((written) => stream.write('', written));
  }
  process.exit(status);
}
