package dev.sluice.protocol.pipestream.internal;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.kit.plugin.CurrentCodec;
import dev.sluice.protocol.pipestream.PipeStream;
import java.io.IOException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** {@link PipeStream} as a service, with the keys of the home. */
@Component(service = PipeStream.class)
public final class PipeStreamComponent extends PipeStream {
  @Activate
  public PipeStreamComponent(
      @Reference Hub hub,
      @Reference(policyOption = ReferencePolicyOption.GREEDY) MultiplexedTransport transport,
      @Reference Home home)
      throws IOException {
    super(
        transport,
        new CurrentCodec(hub::bestCbor),
        new Crypto(() -> hub.crypto),
        hub.identity(home));
  }
}
