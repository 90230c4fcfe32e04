package ${package};

import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.plugin.Counters;
import dev.sluice.testkit.CryptoProviderContract;

/** Inherits the tests that every crypto provider has to pass. */
class MyCryptoTest extends CryptoProviderContract {
  @Override
  protected CryptoProvider provider() {
    return new MyCrypto(new Counters());
  }
}
