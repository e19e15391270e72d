import type { MediaFile } from '#contract';
import { formatCount } from '../../format/numbers.js';
import { sentenceCase } from '../../format/text.js';
import { Dialog } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { Guid } from '../../ui/Guid.js';
import { LongText } from '../../ui/LongText.js';
import { Facts } from '../../ui/Stats.js';
import { Time } from '../../ui/Time.js';

export function showFile(file: MediaFile): void {
  openDialog(
    <Dialog wide title={sentenceCase(file.kind)}>
      <Facts
        facts={{
          Path: <LongText name="path" text={file.path} />,
          Type: file.type,
          Size: file.kind === 'file' && `${formatCount(file.size)} bytes`,
          Origin: file.origin,
          Modified: file.modifiedAt && <Time at={file.modifiedAt} />,
          MD5: file.md5 && <code>{file.md5}</code>,
          'SHA-256': file.sha256 && <code>{file.sha256}</code>,
          Tags: file.tags.join(', '),
          Remark: file.remark,
          Id: <Guid value={file.id} />,
        }}
      />
    </Dialog>,
  );
}
