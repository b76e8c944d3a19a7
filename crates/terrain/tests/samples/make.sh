#!/bin/sh
# Has GDAL write the samples, so that the readers are tested on files that they did not write.
# The height of column c and row r is 100 + 3c - 2r + (cr mod 7), and cell (5, 4) is missing.
set -eu
cd "$(dirname "$0")"
awk 'BEGIN {
  print "ncols 40\nnrows 20\nxllcorner 500000\nyllcorner 5000000\ncellsize 10\nNODATA_value 9999"
  for (r = 0; r < 20; r++) for (c = 0; c < 40; c++)
    printf "%d%s", (c == 5 && r == 4) ? 9999 : 100 + 3 * c - 2 * r + c * r % 7, c == 39 ? "\n" : " "
}' > grid.asc
gdalsrsinfo --single-line -o wkt_esri EPSG:32632 > grid.prj
tiff() {
  name=$1
  shift
  gdal_translate -q --config GDAL_PAM_ENABLED NO -a_srs EPSG:32632 "$@" grid.asc "$name.tif"
}
tiles="-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16"
tiff plain -ot Int16 -co BLOCKYSIZE=7
tiff lzw-big-endian -ot Int16 -co COMPRESS=LZW -co PREDICTOR=2 -co ENDIANNESS=BIG $tiles
tiff deflate-bigtiff -ot Float32 -co COMPRESS=DEFLATE -co PREDICTOR=3 -co BIGTIFF=YES $tiles
tiff zstd-points -ot Float64 -co COMPRESS=ZSTD -co PREDICTOR=3 -co BLOCKYSIZE=7 -mo AREA_OR_POINT=Point
tiff packbits -ot UInt16 -co COMPRESS=PACKBITS
tiff cog -ot Int32 -of COG -co COMPRESS=DEFLATE -co OVERVIEW_COUNT=1 -co RESAMPLING=NEAREST
tiff sparse -ot Int16 -srcwin 0 0 80 20 -co COMPRESS=DEFLATE -co SPARSE_OK=YES $tiles
tiff spelt-out -ot Int16 -co COMPRESS=DEFLATE \
  -a_srs '+proj=tmerc +lon_0=9 +k=0.9996 +x_0=600000 +datum=WGS84' -a_ullr 600000 5000200 600400 5000000
tiff feet -ot Int16 -co COMPRESS=DEFLATE -a_srs EPSG:2263+6360
tiff feet-unstated -ot Int16 -co COMPRESS=DEFLATE -a_srs EPSG:2263
tiff nad27 -ot Int16 -co COMPRESS=DEFLATE -a_srs EPSG:26718
tiff lerc -ot Int16 -co COMPRESS=LERC
tiff masked -ot Int16 -co COMPRESS=DEFLATE --config GDAL_TIFF_INTERNAL_MASK YES -mask mask,1 -a_nodata none
holed="-a_nodata none -co COMPRESS=DEFLATE"
tiff masked-plain -ot Int16 -a_nodata 7 -co BLOCKYSIZE=7 --config GDAL_TIFF_INTERNAL_MASK YES -mask mask,1
tiff mask-beside -ot Int16 $holed $tiles --config GDAL_TIFF_INTERNAL_MASK NO -mask mask,1
tiff alpha -ot Int16 $holed -b 1 -b mask -co ALPHA=YES -co PREDICTOR=2 $tiles
tiff alpha-float -ot Float32 $holed -b 1 -b mask -co ALPHA=YES -co PREDICTOR=3
tiff alpha-planes -ot Int16 $holed -b 1 -b mask -co ALPHA=YES -co INTERLEAVE=BAND $tiles
tiff two-bands -ot Int16 -co COMPRESS=DEFLATE -b 1 -b 1
tiff baseline -ot Int16 -co COMPRESS=DEFLATE -co PROFILE=BASELINE --config GDAL_PAM_ENABLED YES -a_scale 0.5
tiff colour -ot Byte -a_nodata none -b 1 -b 1 -b 1 -co PHOTOMETRIC=RGB -co COMPRESS=DEFLATE
tiff fathoms -ot Int16 -co COMPRESS=DEFLATE
gdal_edit.py -units fathom fathoms.tif
rm -f roofs.shp.zip
ogr2ogr -q -f 'ESRI Shapefile' -t_srs EPSG:27700 roofs.shp.zip roofs.geojson
