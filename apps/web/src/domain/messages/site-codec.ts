import { useMemo } from 'react';
import { createCodec, type Codec } from '#codec';
import { useAnswer, type Reading } from '../../api/read.js';

/** The codec with this site's type numbers and GUID order. */
export function useSiteCodec(): Reading<Codec> {
  const { data, error, refetch } = useAnswer('getMessageFormat', {});
  return { data: useMemo(() => data && createCodec(data), [data]), error, refetch };
}
