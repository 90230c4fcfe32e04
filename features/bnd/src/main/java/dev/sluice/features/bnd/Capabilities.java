package dev.sluice.features.bnd;

import aQute.bnd.osgi.Analyzer;
import aQute.bnd.service.AnalyzerPlugin;

/** The plug-in, as an instruction {@code -plugin} names it. */
public final class Capabilities implements AnalyzerPlugin {
  /** After the one that writes the descriptions of components. */
  @Override
  public int ordering() {
    return 1000;
  }

  @Override
  public boolean analyzeJar(Analyzer analyzer) throws Exception {
    new Derivation(analyzer).run();
    return false;
  }
}
