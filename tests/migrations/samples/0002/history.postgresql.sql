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
INSERT INTO public.inputs VALUES ('d5c1c7375db80e1c579f779c32668ff41176e110fae43e4de3e13e91dc172abd', '\x78019d92c14ec24010868b8867dfc2c403811262f004261c4d483878d4b5bbd04dda6db3bb4de30b78f36031d40307296d91f8121be15a7d094f3e854b69116bbcd8c34e27f3f59fd97f7a170f2c6a025e8a18e6883d8ca30e8588284288d0458c8fa3334c353dcd119079788e0de3bb1cf62ccab7d5c80004b1f124e8d4536e23964cdacb8a64e61da6cb6e702f397d9c04dd1fc8e7d506e91aa66b59505124a0a6e29b019265ef17d0df5578534ab74fafef6d257b84106b91feaec85f4c63336c7ad3e4e8b0a8b2601a2280628b79815b0f5c3586c80404aeda95ac5939ef5a8807599e7385b21233c7b68d9b553b2b88ffc6b9a60332446ca5840ec17c5a9fbb080f75cebcb0563d69ca436d3e6b80528c28bb1fe59b2827171f11750cb9783fbe76e010f188d98840915a2f44dc6a55eb6ad39f0d90bbfd5e88e9b198aafe0213cd31af11e1a16101988bca7243f831b3290230623aa048f242cce424910d3065236fe7efc8de53f3bd9d8dbfacd1cbcce95ad1c1dcf1dce152e6dc7e16bf00e655f563');
INSERT INTO public.inputs VALUES ('e5312f41fd16ab05df9f982ba17be322bada0c0a50352efa8ffc5e34f1e6b185', '\x7801eb5896965f949b58c2b8b438b324b578d28c858922078080e72ce791190b931840ecf30e0c50b03427310fa868d642e785890b93cebe4a38cc0152316b6130887f8e81b16dc121846aa0cccae2e4d4bcc4a2ccfce2494b3232d33316e7e4972f4b49cd4dcc4b39a200339513c680d22c507a59716941414e255ce101a83806bd3c3923312f3db5f808c392d2bccc92858600c6ab448a');
INSERT INTO public.inputs VALUES ('fb6f4c96eec5905637e4fbfe41f8a722ea32424e4539eedd10f71e632e96f6fb', '\x7801eb5896965f949b58c2b8b438b324b578cab4c51ea5490c074e3b782e4b0381d30eca0c607060da52bffca2920c86730c722d0da71dbcce80c0d9d30e2a70f9809cc4bc92f30e103ed80c1ea81a45b05969403382f34b116678c0e4d58dc1e0c052a009a9c5d3666d023a42176c9d42727e5e4951627209c85d10179c6360bc72e0b006c30120237ec286e0c4dc829c5405e7c4a2a2ccd42205a759eb109a8b0bf2513432ed5738047720c38103072036811d856a1358e81c0393e787c3725c070ee0b005a2116e0b54137374c2212388e9e020d1053a086efa52b010c837e71898dd6f1c0e002a4437dd71d63a844690e9c89a588e6c41f5c3cae2e4d4bcc4a2ccfce2c94b0a5213b397169666a6962c2d2d2e4dcc5996929a9b98977224011a290ce6300694b641e38ba0f125d1f8d0d40017d580b29615971614e454c22d3a0015a73abd3c3923312f3db5f88802d40606562823e10c8c051638b0a4342fb364a12100f28ddf65');
INSERT INTO public.planner_history_version VALUES ('0002');
INSERT INTO public.runs VALUES ('radfd513acd5b', 'template', 'solve', 'optimal', '0.1.0', '2026-12-21 00:01:36.131573+00', '2026-12-21 00:01:36.162692+00', '{"method": "auto", "gap": 0.0001, "time_limit": null, "regions": [], "scenarios": null}', '{"solve": 0.012, "load": 0.003, "store": 0.006}', 'fb6f4c96eec5905637e4fbfe41f8a722ea32424e4539eedd10f71e632e96f6fb', 'scenario-generation', 'padfd513acd5b', NULL, 5522.5, 5522.5);
INSERT INTO public.runs VALUES ('r298e6d3ceb12', 'tender', 'reoptimize', 'optimal', '0.1.0', '2026-12-21 00:01:36.105191+00', '2026-12-21 00:01:36.124116+00', '{"method": "auto", "gap": 0.0001, "time_limit": null, "regions": [], "scenarios": null}', '{"solve": 0.006, "load": 0.002, "store": 0.004}', 'd5c1c7375db80e1c579f779c32668ff41176e110fae43e4de3e13e91dc172abd', 'scenario-generation', 'p298e6d3ceb12', NULL, 56, 56);
INSERT INTO public.runs VALUES ('r1e3c0d387245', 'template', 'reoptimize', 'skipped', '0.1.0', '2026-12-21 00:01:36.094486+00', '2026-12-21 00:01:36.101572+00', '{"method": "auto", "gap": 0.0, "time_limit": null, "regions": [], "scenarios": null}', '{"load": 0.002}', '18628bab0c85069c8c8cdd918fe4ff256808bec4c76fb574425ffc23c75366f1', NULL, 'pf17588217c0f', 'Nothing has changed since plan pf17588217c0f.', NULL, NULL);
INSERT INTO public.runs VALUES ('r1826945a2a9e', 'stuck', 'reoptimize', 'infeasible', '0.1.0', '2026-12-21 00:01:36.076605+00', '2026-12-21 00:01:36.090382+00', '{"method": "auto", "gap": 0.0001, "time_limit": null, "regions": [], "scenarios": null}', '{"solve": 0.005, "load": 0.001}', 'b5b84f8a951c155da1147cfb3d142f1e24a0488dd05dabe52aefc65cabf30882', 'sp-flow', NULL, 'Each scenario can be served alone, but no one set of loads serves ''high'', ''low'' together. They need different loads on ''C''.', NULL, NULL);
INSERT INTO public.runs VALUES ('r605becf434d4', 'lots', 'reoptimize', 'skipped', '0.1.0', '2026-12-21 00:01:36.06321+00', '2026-12-21 00:01:36.070302+00', '{"method": "auto", "gap": 0.0001, "time_limit": null, "regions": ["west"], "scenarios": "*"}', '{"load": 0.002}', '51f6685a3d05558e94c314f85bc215cf17ef3281fcef0fd86fd8d2a544a7e850', NULL, 'p0d700c489d55', 'Nothing has changed since plan p0d700c489d55.', NULL, NULL);
INSERT INTO public.runs VALUES ('r0102857290f0', 'depot', 'reoptimize', 'optimal', '0.1.0', '2026-12-21 00:01:36.040718+00', '2026-12-21 00:01:36.060554+00', '{"method": "auto", "gap": 0.0001, "time_limit": null, "regions": [], "scenarios": null}', '{"solve": 0.007, "load": 0.002, "store": 0.004}', 'e5312f41fd16ab05df9f982ba17be322bada0c0a50352efa8ffc5e34f1e6b185', 'scenario-generation', 'p0102857290f0', NULL, 76.25, 76.25);
INSERT INTO public.runs VALUES ('r0d700c489d55', 'lots', 'solve', 'optimal', '0.1.0', '2026-12-21 00:01:36.017808+00', '2026-12-21 00:01:36.033632+00', '{"method": "auto", "gap": 0.0001, "time_limit": null, "regions": ["west"], "scenarios": "*"}', '{"solve": 0.003, "load": 0.002, "store": 0.004}', '51f6685a3d05558e94c314f85bc215cf17ef3281fcef0fd86fd8d2a544a7e850', 'min-cost-flow', 'p0d700c489d55', NULL, 92.9872, 92.9872);
INSERT INTO public.runs VALUES ('rf17588217c0f', 'template', 'solve', 'optimal', '0.1.0', '2026-12-21 00:01:35.909425+00', '2026-12-21 00:01:36.00731+00', '{"method": "auto", "gap": 0.0, "time_limit": null, "regions": [], "scenarios": null}', '{"solve": 0.081, "load": 0.003, "store": 0.005}', '18628bab0c85069c8c8cdd918fe4ff256808bec4c76fb574425ffc23c75366f1', 'scenario-generation', 'pf17588217c0f', NULL, 5522.5, 5522.5);
ALTER TABLE ONLY public.inputs
    ADD CONSTRAINT inputs_pkey PRIMARY KEY (fingerprint);
ALTER TABLE ONLY public.planner_history_version
    ADD CONSTRAINT planner_history_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (id);
CREATE INDEX runs_by_network ON public.runs USING btree (network, started);
CREATE INDEX runs_by_status ON public.runs USING btree (status);
