import type { Writer } from '#etl';
import type { Exif } from './read-exif.js';

export const saveExif: Writer<Exif & { fileId: string; mediaId: string }> = async (
  sql,
  entries,
) => {
  await sql.query(
    `INSERT INTO les.exif (file_id, media_id, make, model, body_serial_number, lens_serial_number,
                           device_time, gps_time, latitude, longitude, altitude, heading,
                           focal_length, shutter_count)
     SELECT * FROM json_to_recordset($1) AS n (
       "fileId" uuid, "mediaId" uuid, make text, model text, "bodySerialNumber" text,
       "lensSerialNumber" text, "deviceTime" timestamp, "gpsTime" timestamptz, latitude float8,
       longitude float8, altitude float8, heading float8, "focalLength" float8,
       "shutterCount" integer)
     ON CONFLICT (file_id) DO NOTHING`,
    [JSON.stringify(entries.map((entry) => entry.item))],
  );
};
