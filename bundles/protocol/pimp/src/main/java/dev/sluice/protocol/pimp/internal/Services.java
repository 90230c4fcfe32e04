package dev.sluice.protocol.pimp.internal;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** Gathers the {@link Platform} from services. The codec and the providers swap while it runs. */
@Component(service = Services.class)
public final class Services {
  private final Platform platform;

  @Reference(target = "(" + Codec.FORMAT + "=json)", policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Codec json;

  @Reference(
      cardinality = ReferenceCardinality.AT_LEAST_ONE,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile List<CryptoProvider> providers = List.of();

  @Activate
  public Services(
      @Reference(policyOption = ReferencePolicyOption.GREEDY) HttpTransport http,
      @Reference Counters counters) {
    platform =
        new Platform(
            http,
            new Wire(() -> Codec.required(json, "json")),
            new Crypto(() -> providers),
            counters);
  }

  Platform platform() {
    return platform;
  }
}
