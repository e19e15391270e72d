import { useEffect, useRef } from 'react';
import { usePhoto } from '../../queries/files.js';
import { Dialog } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';

/** Drawn on a canvas, since an `img` cannot send the token, and so that it can only be pixels. */
function Picture({ photo, width }: { photo: Blob; width: number }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const target = canvas.current!;
    createImageBitmap(photo, { resizeWidth: width, resizeQuality: 'high' }).then(
      (bitmap) => {
        target.width = bitmap.width;
        target.height = bitmap.height;
        target.getContext('2d')?.drawImage(bitmap, 0, 0);
        bitmap.close();
      },
      () => (target.title = 'The browser cannot show this image.'),
    );
  }, [photo, width]);
  return <canvas ref={canvas} className="photo" role="img" aria-label="Primary photo" />;
}

export function Photo({ id }: { id: string }) {
  const photo = usePhoto(id);
  if (!photo) return null;
  const enlarged = (
    <Dialog wide title="Primary photo">
      <Picture photo={photo} width={1400} />
    </Dialog>
  );
  return (
    <button type="button" className="thumbnail" onClick={() => openDialog(enlarged)}>
      <Picture photo={photo} width={256} />
    </button>
  );
}
