package dev.sluice.itests.scale;

import java.util.Map;
import javax.security.auth.Subject;
import javax.security.auth.callback.CallbackHandler;
import org.apache.kafka.common.security.plain.PlainLoginModule;

/** Stands for a vendor's login module, which knows where to get the credentials. */
public final class OutsideLogin extends PlainLoginModule {
  @Override
  public void initialize(
      Subject subject, CallbackHandler handler, Map<String, ?> state, Map<String, ?> options) {
    super.initialize(subject, handler, state, Map.of("username", "ann", "password", "secret"));
  }
}
