SELECT pg_catalog.set_config('search_path', '', false);
COMMENT ON SCHEMA public IS '';
CREATE TABLE public.inputs (
    fingerprint text NOT NULL,
    packed bytea NOT NULL
);
CREATE TABLE public.planner_history_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.runs (
    id text NOT NULL,
    network text NOT NULL,
    command text NOT NULL,
    status text NOT NULL,
    version text NOT NULL,
    started timestamp with time zone NOT NULL,
    finished timestamp with time zone,
    options json NOT NULL,
    timings json NOT NULL,
    fingerprint text,
    method text,
    plan_id text,
    message text,
    cost numeric,
    bound numeric
);
INSERT INTO public.inputs VALUES ('18628bab0c85069c8c8cdd918fe4ff256808bec4c76fb574425ffc23c75366f1', '\x7801eb5896965f949b58c2b8b438b324b578cab4c51ea5490c074e3b782e4b0381d30eca0c607060da52bffca2920c86730c722d0da71dbcce80c0d9d30e2a70f9809cc4bc92f30e103ed80c1ea81a45b05969403382f34b116678c0e4d58dc1e0c052a009a9c5d3666d023a42176c9d42727e5e4951627209c85d10179c6360bc72e0b006c30120237ec286e0c4dc829c5405e7c4a2a2ccd42205a759eb109a8b0bf2513432ed5738047720c38103072036811d856a1358e81c0393e787c3725c070ee0b005a2116e0b54137374c2212388e9e020d1053a086efa52b010c837e71898dd6f1c0e002a4437dd71d63a844690e9c89a58263f40f5c3cae2e4d4bcc4a2ccfce2c94b0a5213b397169666a6962c2d2d2e4dcc5996929a9b98977224011a290ce6300694b641e38ba0f125d1f8d0d40017d580b29615971614e454c22d3a0015a73abd3c3923312f3db5f88802d40606562823e10c8c051638b0a4342fb364a12100ec76df60');
INSERT INTO public.inputs VALUES ('51f6685a3d05558e94c314f85bc215cf17ef3281fcef0fd86fd8d2a544a7e850', '\x7801eb5896965f949b58c2b8b438b324b578d2b48589e71d1820e0c081034bca538b4ba62d4c6280b197e624e60195cd5a6c6060be307161d23906c62b070eb330301e38306bf9e1690ac505f925107166b12787e04681f4af2c4e4ecd4b2ccacc2f9eb42423333d63714e7ef9b294d4dcc4bc94230a502b1958610c28cd04a59715971614e454c2151e808a63d0cb933312f3d2538b8f302c29cdcb2c596804007cf448bc');
INSERT INTO public.inputs VALUES ('b5b84f8a951c155da1147cfb3d142f1e24a0488dd05dabe52aefc65cabf30882', '\x7801eb5896965f949b58c2b8b438b324b578d2b48589e71d1820e000104c5b98c400a297e624e601a5672d745e98b830e9ecab84c31c20f1590b8341fc730c8c6d0b0e318244561627a7e6251665e6174f5a9291999eb13827bf7c594a6a6e625eca1105a8c10c9c3006946681d2cb8a4b0b0a722ae10a0f40c531e8e5c9198979e9a9c547189694e665962c340400563c41be');
INSERT INTO public.inputs VALUES ('fb6f4c96eec5905637e4fbfe41f8a722ea32424e4539eedd10f71e632e96f6fb', '\x7801eb5896965f949b58c2b8b438b324b578cab4c51ea5490c074e3b782e4b0381d30eca0c607060da52bffca2920c86730c722d0da71dbcce80c0d9d30e2a70f9809cc4bc92f30e103ed80c1ea81a45b05969403382f34b116678c0e4d58dc1e0c052a009a9c5d3666d023a42176c9d42727e5e4951627209c85d10179c6360bc72e0b006c30120237ec286e0c4dc829c5405e7c4a2a2ccd42205a759eb109a8b0bf2513432ed5738047720c38103072036811d856a1358e81c0393e787c3725c070ee0b005a2116e0b54137374c2212388e9e020d1053a086efa52b010c837e71898dd6f1c0e002a4437dd71d63a844690e9c89a588e6c41f5c3cae2e4d4bcc4a2ccfce2c94b0a5213b397169666a6962c2d2d2e4dcc5996929a9b98977224011a290ce6300694b641e38ba0f125d1f8d0d40017d580b29615971614e454c22d3a0015a73abd3c3923312f3db5f88802d40606562823e10c8c051638b0a4342fb364a12100f28ddf65');
INSERT INTO public.planner_history_version VALUES ('0001');
INSERT INTO public.runs VALUES ('r2ff9b464e0d5', 'template', 'solve', 'optimal', '0.1.0', '2026-12-20 07:33:13.557789+00', '2026-12-20 07:33:13.583175+00', '{"method": "auto", "gap": 0.0001, "time_limit": null, "regions": [], "scenarios": null}', '{"solve": 0.008, "load": 0.002, "store": 0.009}', 'fb6f4c96eec5905637e4fbfe41f8a722ea32424e4539eedd10f71e632e96f6fb', 'scenario-generation', 'p2ff9b464e0d5', NULL, 5522.5, 5522.5);
INSERT INTO public.runs VALUES ('ra36ab5ce63f0', 'template', 'reoptimize', 'skipped', '0.1.0', '2026-12-20 07:33:13.545436+00', '2026-12-20 07:33:13.552337+00', '{"method": "auto", "gap": 0.0, "time_limit": null, "regions": [], "scenarios": null}', '{"load": 0.001}', '18628bab0c85069c8c8cdd918fe4ff256808bec4c76fb574425ffc23c75366f1', NULL, 'pa5174c8295f8', 'Nothing has changed since plan pa5174c8295f8.', NULL, NULL);
INSERT INTO public.runs VALUES ('rdeee7b860f30', 'stuck', 'reoptimize', 'infeasible', '0.1.0', '2026-12-20 07:33:13.527253+00', '2026-12-20 07:33:13.541478+00', '{"method": "auto", "gap": 0.0001, "time_limit": null, "regions": [], "scenarios": null}', '{"solve": 0.005, "load": 0.001}', 'b5b84f8a951c155da1147cfb3d142f1e24a0488dd05dabe52aefc65cabf30882', 'sp-flow', NULL, 'Each scenario can be served alone, but no one set of loads serves ''high'', ''low'' together. They need different loads on ''C''.', NULL, NULL);
INSERT INTO public.runs VALUES ('rf125496ee739', 'lots', 'reoptimize', 'skipped', '0.1.0', '2026-12-20 07:33:13.5133+00', '2026-12-20 07:33:13.522708+00', '{"method": "auto", "gap": 0.0001, "time_limit": null, "regions": ["west"], "scenarios": "*"}', '{"load": 0.002}', '51f6685a3d05558e94c314f85bc215cf17ef3281fcef0fd86fd8d2a544a7e850', NULL, 'pfb12097e0a1a', 'Nothing has changed since plan pfb12097e0a1a.', NULL, NULL);
INSERT INTO public.runs VALUES ('rfb12097e0a1a', 'lots', 'solve', 'optimal', '0.1.0', '2026-12-20 07:33:13.493658+00', '2026-12-20 07:33:13.506087+00', '{"method": "auto", "gap": 0.0001, "time_limit": null, "regions": ["west"], "scenarios": "*"}', '{"solve": 0.002, "load": 0.002, "store": 0.004}', '51f6685a3d05558e94c314f85bc215cf17ef3281fcef0fd86fd8d2a544a7e850', 'min-cost-flow', 'pfb12097e0a1a', NULL, 92.9872, 92.9872);
INSERT INTO public.runs VALUES ('ra5174c8295f8', 'template', 'solve', 'optimal', '0.1.0', '2026-12-20 07:33:13.446978+00', '2026-12-20 07:33:13.48268+00', '{"method": "auto", "gap": 0.0, "time_limit": null, "regions": [], "scenarios": null}', '{"solve": 0.019, "load": 0.002, "store": 0.007}', '18628bab0c85069c8c8cdd918fe4ff256808bec4c76fb574425ffc23c75366f1', 'scenario-generation', 'pa5174c8295f8', NULL, 5522.5, 5522.5);
ALTER TABLE ONLY public.inputs
    ADD CONSTRAINT inputs_pkey PRIMARY KEY (fingerprint);
ALTER TABLE ONLY public.planner_history_version
    ADD CONSTRAINT planner_history_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (id);
CREATE INDEX runs_by_network ON public.runs USING btree (network, started);
CREATE INDEX runs_by_status ON public.runs USING btree (status);
