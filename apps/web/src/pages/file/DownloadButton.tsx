import { Download } from 'lucide-react';
import { downloadName, type FileDetail } from '#contract';
import { ApiError } from '../../api/client.js';
import { download, downloadByLink } from '../../api/download.js';
import { token } from '../../api/session.js';
import { Button } from '../../ui/Button.js';

/** Up to this size the page fetches a file itself, so that it can say why a download failed. */
const LARGE_BYTES = 32e6;

async function save({ mediaId, id, path, size }: FileDetail): Promise<void> {
  const input = { params: { id: mediaId, fileId: id } };
  if (size > LARGE_BYTES && !token.get()) return downloadByLink('downloadFile', input);
  await download('downloadFile', input, downloadName(path)).catch((cause: unknown) => {
    if (cause instanceof ApiError) throw cause;
    throw new Error(
      'The download was cut short, so nothing was saved. The connection broke, the browser has ' +
        'no room for the file, or the stored contents are damaged. The audit log has the cause.',
      { cause },
    );
  });
}

export function DownloadButton({ file }: { file: FileDetail }) {
  return (
    <Button
      icon={Download}
      needs="downloadFile"
      disabledReason={file.md5 === null ? 'The file was never read.' : undefined}
      run={() => save(file)}
    >
      Download
    </Button>
  );
}
