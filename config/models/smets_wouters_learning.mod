// Smets and Wouters (2007) as Ozden and Wouters (2019) estimate it, under learning and under
// rational expectations alike. There is no flexible-price economy: potential output is phi_p*e_a.
// The mark-ups are AR(1). A regime with at_bound = 1 moves the funds rate's mean to r_zlb.
// All else is as in smets_wouters_2007.mod.

var y (long_name='Output') c (long_name='Consumption') i (long_name='Investment')
    l (long_name='Hours') w (long_name='Real wage') pi $\pi$ (long_name='Inflation')
    r (long_name='Policy rate') q (long_name='Value of capital') rk (long_name='Rental rate')
    k ks z mc r_actual
    e_a e_b e_g e_i e_r e_p e_w
    output_growth (long_name='Output growth')
    consumption_growth (long_name='Consumption growth')
    investment_growth (long_name='Investment growth')
    wage_growth (long_name='Wage growth')
    hours (long_name='Hours')
    inflation (long_name='Inflation')
    interest_rate (long_name='Funds rate');

varexo eta_a $\eta_a$ (long_name='Productivity')
       eta_b $\eta_b$ (long_name='Risk premium')
       eta_g $\eta_g$ (long_name='Spending')
       eta_i $\eta_i$ (long_name='Investment')
       eta_r $\eta_r$ (long_name='Monetary policy')
       eta_p $\eta_p$ (long_name='Price mark-up')
       eta_w $\eta_w$ (long_name='Wage mark-up');

parameters rho_a $\rho_a$ rho_b $\rho_b$ rho_g $\rho_g$ rho_i $\rho_i$ rho_r $\rho_r$
           rho_p $\rho_p$ rho_w $\rho_w$ rho_ga $\rho_{ga}$
           varphi $\varphi$ sigma_c $\sigma_c$ lambda $\lambda$ xi_w $\xi_w$ sigma_l $\sigma_l$
           xi_p $\xi_p$ iota_w $\iota_w$ iota_p $\iota_p$ psi $\psi$ phi_p $\phi_p$
           r_pi $r_\pi$ rho $\rho$ r_y $r_y$ r_dy $r_{\Delta y}$
           pi_bar $\bar{\pi}$ beta_bar $\bar{\beta}$ l_bar $\bar{l}$ gamma_bar $\bar{\gamma}$
           alpha $\alpha$ delta $\delta$ lambda_w $\lambda_w$ g_y $g_y$ curv_p curv_w
           at_bound r_zlb $\bar{r}_2$;

// Fixed
delta = 0.025; lambda_w = 1.5; g_y = 0.18; curv_p = 10; curv_w = 10;
at_bound = 0; r_zlb = 0;

// Estimated. These values and the shocks' are the paper's rational estimates, where searches start.
rho_a = 0.96; rho_b = 0.36; rho_g = 0.99; rho_i = 0.81; rho_r = 0.09; rho_p = 0.8; rho_w = 0.06;
rho_ga = 0.51;
varphi = 5.43; sigma_c = 1.3; lambda = 0.77; xi_w = 0.93; sigma_l = 2.09; xi_p = 0.81;
iota_w = 0.84; iota_p = 0.08; psi = 0.79; phi_p = 1.55;
r_pi = 1.45; rho = 0.85; r_y = 0.05; r_dy = 0.17;
pi_bar = 0.72; beta_bar = 0.13; l_bar = -0.14; gamma_bar = 0.38; alpha = 0.19;

model(linear);
// The steady state
# gamma = 1 + gamma_bar/100;
# beta = 1/(1 + beta_bar/100);
# b = beta*gamma^(1 - sigma_c);
# h = lambda/gamma;
# Rk = gamma^sigma_c/beta - (1 - delta);
# W = (alpha^alpha*(1 - alpha)^(1 - alpha)/(phi_p*Rk^alpha))^(1/(1 - alpha));
# k_y = phi_p*((1 - alpha)*Rk/(alpha*W))^(alpha - 1);
# i_y = (gamma - 1 + delta)*k_y;
# c_y = 1 - g_y - i_y;
# r_bar = 100*((1 + pi_bar/100)*gamma^sigma_c/beta - 1);

# c2 = (sigma_c - 1)*(1 - alpha)*Rk*k_y/(alpha*lambda_w*c_y*sigma_c*(1 + h));
# c3 = (1 - h)/(sigma_c*(1 + h));
# d = 1 - (1 - delta)/gamma;
# kappa_p = (1 - xi_p)*(1 - b*xi_p)/(xi_p*(curv_p*(phi_p - 1) + 1));
# kappa_w = (1 - xi_w)*(1 - b*xi_w)/(xi_w*(curv_w*(lambda_w - 1) + 1));

c = (h*c(-1) + c(+1))/(1 + h) + c2*(l - l(+1)) - c3*(r - pi(+1)) + e_b;
i = (i(-1) + b*i(+1) + q/(gamma^2*varphi))/(1 + b) + e_i;
q = (Rk*rk(+1) + (1 - delta)*q(+1))/(Rk + 1 - delta) - (r - pi(+1)) + e_b/c3;
k = (1 - d)*k(-1) + d*i + d*gamma^2*varphi*e_i;
z = rk*(1 - psi)/psi;
ks = k(-1) + z;
rk = w + l - ks;
y = c_y*c + i_y*i + Rk*k_y*z + e_g;
y = phi_p*(alpha*ks + (1 - alpha)*l + e_a);
mc = alpha*rk + (1 - alpha)*w - e_a;
(1 + b*iota_p)*(pi - e_p) = b*pi(+1) + iota_p*pi(-1) + kappa_p*mc;
(1 + b)*(w - e_w) = w(-1) + b*(w(+1) + pi(+1)) - (1 + b*iota_w)*pi + iota_w*pi(-1)
                    + kappa_w*(sigma_l*l + (c - h*c(-1))/(1 - h) - w);

// The rule smooths on the rate's actual level, so that it leaves the bound gradually. As in the
// authors' code, demand responds to r, which lacks the shift in the mean.
r = rho*r_actual(-1) + (1 - rho)*(r_pi*pi + r_y*(y - phi_p*e_a))
    + r_dy*(y - y(-1) - phi_p*(e_a - e_a(-1))) + e_r;
r_actual = r + at_bound*(r_zlb - r_bar);

// Disturbances
e_a = rho_a*e_a(-1) + eta_a;
e_b = rho_b*e_b(-1) + eta_b;
e_g = rho_g*e_g(-1) + eta_g + rho_ga*eta_a;
e_i = rho_i*e_i(-1) + eta_i;
e_r = rho_r*e_r(-1) + eta_r;
e_p = rho_p*e_p(-1) + eta_p;
e_w = rho_w*e_w(-1) + eta_w;

// Observables
output_growth = y - y(-1) + gamma_bar;
consumption_growth = c - c(-1) + gamma_bar;
investment_growth = i - i(-1) + gamma_bar;
wage_growth = w - w(-1) + gamma_bar;
hours = l + l_bar;
inflation = pi + pi_bar;
interest_rate = r_actual + r_bar;
end;

shocks;
var eta_a; stderr 0.44;
var eta_b; stderr 0.21;
var eta_g; stderr 0.48;
var eta_i; stderr 0.35;
var eta_r; stderr 0.21;
var eta_p; stderr 0.06;
var eta_w; stderr 0.37;
end;

estimated_params;
stderr eta_a, inv_gamma_pdf, 0.1, 2;
stderr eta_b, inv_gamma_pdf, 0.1, 2;
stderr eta_g, inv_gamma_pdf, 0.1, 2;
stderr eta_i, inv_gamma_pdf, 0.1, 2;
stderr eta_r, inv_gamma_pdf, 0.1, 2;
stderr eta_p, inv_gamma_pdf, 0.1, 2;
stderr eta_w, inv_gamma_pdf, 0.1, 2;
rho_a, beta_pdf, 0.5, 0.2;
rho_b, beta_pdf, 0.5, 0.2;
rho_g, beta_pdf, 0.5, 0.2;
rho_i, beta_pdf, 0.5, 0.2;
rho_r, beta_pdf, 0.5, 0.2;
rho_p, beta_pdf, 0.5, 0.2;
rho_w, beta_pdf, 0.5, 0.2;
varphi, normal_pdf, 4, 1.5;
sigma_c, normal_pdf, 1.5, 0.375;
lambda, beta_pdf, 0.7, 0.1;
xi_w, beta_pdf, 0.5, 0.1;
sigma_l, normal_pdf, 2, 0.75;
xi_p, beta_pdf, 0.5, 0.1;
iota_w, beta_pdf, 0.5, 0.15;
iota_p, beta_pdf, 0.5, 0.15;
psi, beta_pdf, 0.5, 0.15;
phi_p, normal_pdf, 1.25, 0.125;
r_pi, normal_pdf, 1.5, 0.25;
rho, beta_pdf, 0.75, 0.1;
r_y, normal_pdf, 0.125, 0.05;
r_dy, normal_pdf, 0.125, 0.05;
pi_bar, gamma_pdf, 0.625, 0.1;
beta_bar, gamma_pdf, 0.25, 0.1;
l_bar, normal_pdf, 0, 2;
gamma_bar, normal_pdf, 0.4, 0.1;
rho_ga, normal_pdf, 0.5, 0.25;
alpha, normal_pdf, 0.3, 0.05;
end;

estimated_params_init(use_calibration);
end;

varobs output_growth consumption_growth investment_growth wage_growth hours inflation interest_rate;
