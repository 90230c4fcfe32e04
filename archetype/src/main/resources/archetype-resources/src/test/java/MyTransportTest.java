package ${package};

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.testkit.HttpTransportContract;
import dev.sluice.transport.http.Http;
import org.junit.jupiter.api.AfterEach;

/** Inherits the tests that every HTTP transport has to pass. */
class MyTransportTest extends HttpTransportContract {
  private final Http builtIn = new Http();
  private final HttpTransport transport = new MyTransport(builtIn, new Counters());

  @Override
  protected HttpTransport transport() {
    return transport;
  }

  @AfterEach
  void close() {
    builtIn.close();
  }
}
