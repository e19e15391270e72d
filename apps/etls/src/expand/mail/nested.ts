import { MAIL_HEAD_BYTES, mailContainerType, mayHideParts } from '../../common/mail-marks.js';
import { headOf, type Reader } from './reader.js';

async function sampleOf(child: Reader): Promise<[head: Buffer, goesOn: boolean]> {
  const bytes = await headOf(child, MAIL_HEAD_BYTES + 1);
  return [bytes.subarray(0, MAIL_HEAD_BYTES), bytes.length > MAIL_HEAD_BYTES];
}

/** Whether Identify will send this child back to be opened as mail. */
export async function opensInTurn(child: Reader): Promise<boolean> {
  return mailContainerType(...(await sampleOf(child))) !== undefined;
}

/** For a mail that Identify will take for mere text, though there is more in it. */
export async function unopenedMailProblem(mail: Reader): Promise<string | undefined> {
  if ((await opensInTurn(mail)) || !mayHideParts(...(await sampleOf(mail)))) return undefined;
  return 'It does not start with the headers of a mail, so any encoded parts in it were not decoded.';
}
