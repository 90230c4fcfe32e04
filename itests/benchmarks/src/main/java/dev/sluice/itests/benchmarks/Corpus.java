package dev.sluice.itests.benchmarks;

/** Real text: Debian's package lists, repeated at a distance that no compressor here can see. */
final class Corpus {
  static final long MIBS = Long.getLong("mibs", 1024);
  static final int SMALL_FILES = 20_000;

  private Corpus() {}

  /** Makes the inputs in the scratch folder, unless they are there. */
  static void make() {
    Benchmarks.shell(
        """
      [ ! -e made-%1$d ] || exit 0
      rm -rf made-* small
      apt-cache dumpavail >packages
      [ $(wc -c <packages) -gt 20000000 ] || { echo "run apt-get update first" >&2; exit 1; }
      while cat packages; do :; done | head -c %1$dM | head -n -1 >text
      pigz <text >text.gz
      LC_ALL=C sed 's/"/""/g; s/^[A-Za-z-]*/&,"/; s/$/",1/' packages >rows
      { echo field,value,line; while cat rows; do :; done; } | head -c %1$dM | head -n -1 >table.csv
      mkdir small
      head -c %2$d text | split -b 4096 -a 4 - small/
      head -c 46M text >piece
      sync
      touch made-%1$d
      """
            .formatted(MIBS, SMALL_FILES * 4096));
  }
}
